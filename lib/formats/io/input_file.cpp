#include "formats/io/input_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <vector>

#include "formats/io/error.hpp"
#include "formats/io/system.hpp"
#include "formats/text/file_names.hpp"

namespace mda {
namespace {

constexpr std::size_t pipe_block = 1 << 16;
constexpr std::size_t max_peeked = std::size_t{32} << 20;

}  // namespace

struct InputFile::Shared {
  std::string path;
  std::string name;
  Descriptor descriptor;
  std::optional<std::uint64_t> size;
  std::uint64_t origin = 0;  ///< Standard input can be a file that was partly read.
  std::string held;          ///< The last bytes taken from a pipe.
  std::uint64_t held_begin = 0;

  [[nodiscard]] std::uint64_t held_end() const { return held_begin + held.size(); }

  [[nodiscard]] std::size_t take_from_pipe(std::span<char> out) const {
    while (descriptor.get() >= 0) {
      // Waiting in short spells notices a signal that went to another thread.
      throw_if_stopped();
      pollfd waiting{descriptor.get(), POLLIN, 0};
      if (poll(&waiting, 1, 100) <= 0) continue;
      const ssize_t count = ::read(descriptor.get(), out.data(), out.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR && errno != EAGAIN) fail_io(name, "read");
    }
    return 0;
  }

  bool hold_more() {
    const std::size_t before = held.size();
    held.resize(before + pipe_block);
    held.resize(before + take_from_pipe(std::span(held).subspan(before)));
    return held.size() != before;
  }

  [[nodiscard]] bool is_seekable() const { return size && descriptor.get() >= 0; }
};

InputFile::InputFile(const std::string& path) : shared_(std::make_shared<Shared>()) {
  Shared& file = *shared_;
  file.path = path;
  file.name = path == "-" ? "standard input" : printable(path);
  file.descriptor =
      Descriptor(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.descriptor.get() < 0 || fstat(file.descriptor.get(), &status) != 0)
    fail_io(file.name, "open");
  if (S_ISDIR(status.st_mode)) refuse(file.name, "this is a folder, not a file");
  if (!S_ISREG(status.st_mode)) return;
  file.origin = static_cast<std::uint64_t>(
      std::clamp<off_t>(lseek(file.descriptor.get(), 0, SEEK_CUR), 0, status.st_size));
  file.size = static_cast<std::uint64_t>(status.st_size) - file.origin;
}

InputFile::InputFile(const std::string& name, std::string contents)
    : shared_(std::make_shared<Shared>()) {
  shared_->path = name;
  shared_->name = printable(name);
  shared_->size = contents.size();
  shared_->held = std::move(contents);
}

const std::string& InputFile::name() const {
  return shared_->name;
}
const std::string& InputFile::path() const {
  return shared_->path;
}
std::optional<std::uint64_t> InputFile::size() const {
  return shared_->size;
}

std::string InputFile::peek(std::uint64_t position, std::size_t count) const {
  Shared& file = *shared_;
  if (file.size) {
    std::string bytes(std::min<std::uint64_t>(count, *file.size - std::min(position, *file.size)),
                      '\0');
    bytes.resize(read(position, bytes));
    return bytes;
  }
  while (position > file.held_end() || count > file.held_end() - position) {
    if (file.held.size() > max_peeked)
      refuse(file.name, "the header is too long to read from a pipe; save it to a file first");
    if (!file.hold_more()) break;
  }
  return position >= file.held_begin && position < file.held_end()
             ? file.held.substr(position - file.held_begin, count)
             : "";
}

std::size_t InputFile::read_some(std::uint64_t position, std::span<char> out) const {
  Shared& file = *shared_;
  throw_if_stopped();
  if (file.size && position >= *file.size) return 0;
  if (file.is_seekable()) {
    const ssize_t count = pread(file.descriptor.get(), out.data(), out.size(),
                                static_cast<off_t>(file.origin + position));
    if (count < 0) fail_io(file.name, "read");
    return static_cast<std::size_t>(count);
  }
  if (position < file.held_begin)
    refuse(file.name, "a pipe cannot be read twice; save it to a file first");
  while (position >= file.held_end()) {
    file.held_begin = file.held_end();
    file.held.clear();
    if (position == file.held_begin) {
      const std::size_t count = file.take_from_pipe(out);
      file.held_begin += count;
      return count;
    }
    if (!file.hold_more()) return 0;
  }
  return file.held.copy(out.data(), out.size(), position - file.held_begin);
}

std::size_t InputFile::read(std::uint64_t position, std::span<char> out) const {
  std::size_t done = 0;
  while (done < out.size()) {
    const std::size_t count = read_some(position + done, out.subspan(done));
    if (count == 0) break;
    done += count;
  }
  return done;
}

void InputFile::spool() const {
  if (size()) return;
  Descriptor copy = scratch_file();
  std::vector<char> block(pipe_block);
  std::uint64_t total = 0;
  while (const std::size_t count = read_some(total, block)) {
    write_fully(copy.get(), {block.data(), count}, "a temporary file");
    total += count;
  }
  shared_->descriptor = std::move(copy);
  shared_->size = total;
}

std::string path_beside(const InputFile& file, std::string written) {
  const std::filesystem::path folder = std::filesystem::path(file.path()).parent_path();
  const auto resolved = [&folder](const std::string& path) {
    return (folder.empty() && path == "-" ? "./-" : folder / path).string();
  };
  std::error_code ignored;
  if (!std::filesystem::exists(resolved(written), ignored))
    std::replace(written.begin(), written.end(), '\\', '/');
  return spelt_as_on_disk(resolved(written));
}

}  // namespace mda
