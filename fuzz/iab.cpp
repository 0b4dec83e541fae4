// IAB frames: they are refused by the file's name, or become valid MDA. What
// the generated reader accepts, its writer writes, and that reads back to the same bytes.
#include "formats/iab/import/iab_source.hpp"
#include "formats/iab/syntax/wire.hpp"
#include "harness.hpp"

namespace mda::fuzz {
namespace {

/// Sizes are hard for a fuzzer to keep right, so an input of odd length is taken as an IAFrame's
/// payload, and framed here.
std::string framed(const std::string& input) {
  if (input.size() % 2 == 0 || input.size() >= 0xFFFF) return input;
  const auto two_bytes = [](std::size_t value) {
    return std::string{static_cast<char>(value >> 8), static_cast<char>(value)};
  };
  const std::string element = "\x08\xFF" + two_bytes(input.size()) + input;
  const std::string frame =
      std::string("\1\0\0\0\0\2\0\0", 8) + two_bytes(element.size()) + element;
  return frame + frame;
}

void rewrite(Bytes bytes) {
  Arena arena(limits.metadata_bytes);
  iab::syntax::BitstreamFrame frame;
  if (iab::read_frame(bytes, arena, frame).fault != ssl::Fault::none) return;
  ByteBuffer first(limits.frame_bytes);
  ByteBuffer second(limits.frame_bytes);
  const Bytes written = iab::write_frame(frame, first);
  require(!written.empty(), "what was read can be written");
  arena.reset();
  frame = {};
  require(iab::read_frame(written, arena, frame).fault == ssl::Fault::none, "it reads back");
  require(std::ranges::equal(iab::write_frame(frame, second), written), "it stays the same");
}

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const std::string bytes = fuzz::framed({data, data + size});
  fuzz::rewrite(std::as_bytes(std::span(bytes)));
  const InputFile file("input", bytes);
  try {
    Losses losses;
    fuzz::expect_sound_frames(*iab::read_frames(file, {}, losses));
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with(file.name()),
                  "an error names the file");
  }
  return 0;
}
