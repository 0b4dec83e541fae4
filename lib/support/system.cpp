#include "support/system.hpp"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "support/error.hpp"

namespace mda {
namespace {

std::atomic<bool> is_stop_requested = false;
std::atomic<bool> stop_ends_input = false;

}  // namespace

bool Descriptor::close() noexcept {
  return number_ < 0 || ::close(std::exchange(number_, -1)) == 0;
}

void fail_io(std::string_view name, std::string_view verb) {
  const std::string cause = std::generic_category().message(errno);
  throw_if_stopped();
  throw FileError(Failure::io, fmt::format("{}: cannot {}: {}", name, verb, cause));
}

Descriptor scratch_file() {
  const char* folder = std::getenv("TMPDIR");
  std::string path =
      std::string(folder != nullptr && *folder != 0 ? folder : "/tmp") + "/mda-XXXXXX";
  Descriptor file(mkstemp(path.data()));
  if (file.get() < 0) fail_io(printable(path), "create a temporary file");
  unlink(path.c_str());
  return file;
}

void write_fully(int descriptor, std::string_view bytes, std::string_view name) {
  while (!bytes.empty()) {
    throw_if_stopped();
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd waiting{descriptor, POLLOUT, 0};
      poll(&waiting, 1, 100);
    } else if (errno != EINTR) {
      fail_io(name, "write");
    }
  }
}

void request_stop() noexcept {
  is_stop_requested = true;
}

void throw_if_stopped() {
  if (is_stop_requested && !stop_ends_input) throw Interrupted();
}

void let_stop_end_input() noexcept {
  stop_ends_input = true;
}

bool is_stopping() noexcept {
  return is_stop_requested;
}

}  // namespace mda
