#include "support/input_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <filesystem>
#include <vector>

#include "support/error.hpp"
#include "support/file_names.hpp"
#include "support/files_read.hpp"
#include "support/system.hpp"

namespace mda {
namespace {

constexpr std::size_t pipe_block = 1 << 16;
constexpr std::size_t max_peeked = std::size_t{32} << 20;

/// A scene may name thousands of files, and a process may usually open 1,024. Beyond this many, a
/// file is opened afresh for each read.
constexpr int most_kept_open = 128;
std::atomic<int> kept_open = 0;

}  // namespace

struct InputFile::State {
  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { kept_open -= is_kept_open ? 1 : 0; }

  std::string path;
  std::string name;
  Descriptor descriptor;
  std::optional<std::uint64_t> size;
  std::uint64_t origin = 0;  ///< Standard input can be a file that was partly read.
  std::string held;          ///< The last bytes taken from a pipe.
  std::uint64_t held_begin = 0;
  bool is_kept_open = false;
  bool is_folder = false;
  std::string path_to_reopen;
  std::vector<std::string> inherited_warnings;

  [[nodiscard]] std::uint64_t held_end() const { return held_begin + held.size(); }

  [[nodiscard]] std::size_t take_from_pipe(std::span<char> out) const {
    while (descriptor.get() >= 0) {
      // Waiting in short spells notices a signal that went to another thread.
      if (is_stopping()) {
        throw_if_stopped();
        break;
      }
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

  [[nodiscard]] bool is_on_disk() const {
    return size && (descriptor.get() >= 0 || !path_to_reopen.empty());
  }

  [[nodiscard]] std::size_t take_from_disk(std::uint64_t position, std::span<char> out) const {
    Descriptor reopened;
    if (descriptor.get() < 0) {
      reopened = Descriptor(open(path_to_reopen.c_str(), O_RDONLY | O_CLOEXEC));
      if (reopened.get() < 0) fail_io(name, "open");
    }
    const ssize_t count = pread(std::max(descriptor.get(), reopened.get()), out.data(), out.size(),
                                static_cast<off_t>(origin + position));
    if (count < 0) fail_io(name, "read");
    return static_cast<std::size_t>(count);
  }
};

InputFile::InputFile(const std::string& path) : state_(std::make_shared<State>()) {
  State& file = *state_;
  file.path = path;
  file.name = path == "-" ? "standard input" : printable(path);
  file.descriptor =
      Descriptor(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (file.descriptor.get() < 0 || fstat(file.descriptor.get(), &status) != 0)
    fail_io(file.name, "open");
  if (S_ISDIR(status.st_mode)) refuse(file.name, "this is a folder, not a file");
  FilesRead::add(status, file.name);
  if (!S_ISREG(status.st_mode)) return;
  file.origin = static_cast<std::uint64_t>(
      std::clamp<off_t>(lseek(file.descriptor.get(), 0, SEEK_CUR), 0, status.st_size));
  file.size = static_cast<std::uint64_t>(status.st_size) - file.origin;
  if (path != "-" && kept_open >= most_kept_open) {
    file.path_to_reopen = std::filesystem::absolute(path);
    file.descriptor.close();
  } else {
    file.is_kept_open = true;
    ++kept_open;
  }
}

InputFile::InputFile(const std::string& name, Descriptor temporary, std::uint64_t size)
    : InputFile(name, std::string()) {
  state_->descriptor = std::move(temporary);
  state_->size = size;
}

InputFile::InputFile(const std::string& name, std::string contents)
    : state_(std::make_shared<State>()) {
  state_->path = name;
  state_->name = printable(name);
  state_->size = contents.size();
  state_->held = std::move(contents);
}

InputFile InputFile::folder(std::string path) {
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  InputFile file(path, std::string());
  file.state_->is_folder = true;
  return file;
}

bool InputFile::is_folder() const {
  return state_->is_folder;
}
const std::string& InputFile::name() const {
  return state_->name;
}
const std::string& InputFile::path() const {
  return state_->path;
}
std::optional<std::uint64_t> InputFile::size() const {
  return state_->size;
}

std::string InputFile::peek(std::uint64_t position, std::size_t count) const {
  State& file = *state_;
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
  State& file = *state_;
  throw_if_stopped();
  if (file.size && position >= *file.size) return 0;
  if (file.is_on_disk()) return file.take_from_disk(position, out);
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
  state_->descriptor = std::move(copy);
  state_->size = total;
}

bool InputFile::drop_front(std::uint64_t count) const {
  State& file = *state_;
  if (file.size && count > *file.size) return false;
  if (file.is_on_disk()) {
    file.origin += count;
  } else {
    while (file.held_end() < count) {
      file.held_begin = file.held_end();
      file.held.clear();
      if (!file.hold_more()) return false;
    }
    file.held.erase(0, count - file.held_begin);
    file.held_begin = 0;
  }
  if (file.size) *file.size -= count;
  return true;
}

void InputFile::inherit_warnings(std::vector<std::string> warnings) const {
  state_->inherited_warnings = std::move(warnings);
}
const std::vector<std::string>& InputFile::inherited_warnings() const {
  return state_->inherited_warnings;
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
