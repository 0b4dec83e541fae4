// What input and output files share: descriptors, errno, and stopping on a signal.
#pragma once

#include <exception>
#include <string>
#include <string_view>
#include <utility>

namespace mda {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int get() const { return number_; }
  /// False if the system reports an error, which for a write can come this late.
  bool close() noexcept;

 private:
  int number_;
};

/// Throws an I/O FileError from errno: "NAME: cannot VERB: cause".
[[noreturn]] void fail_io(std::string_view name, std::string_view verb);

/// A file with no name in the temporary folder.
[[nodiscard]] Descriptor scratch_file();

/// Writes all of `bytes`, or throws.
void write_fully(int descriptor, std::string_view bytes, std::string_view name);

/// Thrown by the next read or write after request_stop(), so that unfinished outputs are removed.
struct Interrupted : std::exception {};

/// Safe in a signal handler.
void request_stop() noexcept;
void throw_if_stopped();

/// For a live job, whose output is kept. From now on a request to stop throws nothing, and makes
/// each pipe seem to end.
void let_stop_end_input() noexcept;
[[nodiscard]] bool is_stopping() noexcept;

}  // namespace mda
