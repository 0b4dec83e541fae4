// IAB's containers: frames come in order and are the file's own bytes, a lost frame comes with an
// error, and skipping or reading from a pipe finds the same frames.
#include <fcntl.h>
#include <unistd.h>

#include "formats/iab/container/frame_reader.hpp"
#include "harness.hpp"

namespace mda::fuzz {
namespace {

struct Walk : NoteSink {
  void take(const Note& note) noexcept override {
    require(note.frame && note.byte_offset, "damage has a frame and a byte");
    has_error = has_error || note.severity == Severity::error;
  }

  /// Each frame's offset and size. Those that were skipped are left as zeros.
  std::vector<std::pair<std::uint64_t, std::size_t>> frames;
  std::size_t skipped = 0;
  bool has_error = false;
  bool is_refused = false;
};

Walk walk_frames(const InputFile& file, std::string_view bytes, std::uint64_t to_skip) {
  Walk walk;
  Log log(&walk);
  try {
    const auto reader = iab::open_frames(file, log);
    walk.skipped = reader->skip(to_skip);
    walk.frames.resize(walk.skipped);
    std::uint64_t end = 0;
    while (const auto frame = reader->next()) {
      const std::string_view got(reinterpret_cast<const char*>(frame->bytes.data()),
                                 frame->bytes.size());
      require(frame->index == walk.frames.size(), "frames are counted from 0");
      require(frame->byte_offset >= end, "frames do not overlap");
      require(got == bytes.substr(frame->byte_offset, got.size()), "a frame is the file's bytes");
      require(!got.empty() || walk.has_error, "a lost frame comes with an error");
      require(walk.frames.size() < bytes.size(), "there are fewer frames than bytes");
      end = frame->byte_offset + got.size();
      walk.frames.emplace_back(frame->byte_offset, got.size());
    }
  } catch (const FileError& error) {
    require(std::string_view(error.what()).starts_with(file.name()), "an error names the file");
    walk.is_refused = true;
  }
  return walk;
}

void compare_with_pipe(std::string_view bytes, Walk whole) {
  int ends[2];
  require(pipe2(ends, O_NONBLOCK) == 0, "there is a pipe");
  const Descriptor reading(ends[0]);
  Descriptor writing(ends[1]);
  const InputFile file("/dev/fd/" + std::to_string(ends[0]));
  if (write(ends[1], bytes.data(), bytes.size()) != static_cast<ssize_t>(bytes.size())) return;
  writing.close();
  (void)iab::is_iab(file);
  Walk piped = walk_frames(file, bytes, 0);
  // Only a file has its index at hand, to count the lost frames by.
  for (Walk* walk : {&piped, &whole})
    std::erase_if(walk->frames, [](const auto& frame) { return frame.second == 0; });
  require(piped.frames == whole.frames && piped.has_error == whole.has_error,
          "a pipe gives what a file gives");
}

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const std::string bytes(data, data + size);
  const InputFile file("input", bytes);
  fuzz::Walk whole = fuzz::walk_frames(file, bytes, 0);
  fuzz::compare_with_pipe(bytes, whole);

  const fuzz::Walk rest = fuzz::walk_frames(file, bytes, 2);
  if (rest.is_refused || whole.is_refused) return 0;
  for (std::size_t i = 0; i < rest.skipped; ++i) whole.frames.at(i) = {};
  fuzz::require(rest.frames == whole.frames, "skipping leads to the same frames");
  return 0;
}
