#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "support/system.hpp"

namespace mda {

/// A file or a pipe, read by position. Copies share the open file. A pipe keeps what peek() has
/// seen until read() passes it, so its start can be examined and then read again.
class InputFile {
 public:
  /// "-" is standard input.
  explicit InputFile(const std::string& path);
  /// Bytes in memory, which behave as a file.
  InputFile(const std::string& name, std::string contents);
  InputFile(const std::string& name, Descriptor temporary, std::uint64_t size);
  /// Stands for a folder whose files are one input. It has no bytes of its own.
  [[nodiscard]] static InputFile folder(std::string path);

  [[nodiscard]] bool is_folder() const;
  /// Safe to print.
  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] const std::string& path() const;
  /// Nothing for a pipe.
  [[nodiscard]] std::optional<std::uint64_t> size() const;

  /// Fewer than `count` bytes only at the end.
  [[nodiscard]] std::string peek(std::uint64_t position, std::size_t count) const;
  /// Whatever is there now, and at least a byte unless the file has ended.
  [[nodiscard]] std::size_t read_some(std::uint64_t position, std::span<char> out) const;
  /// Fills `out` unless the file ends.
  [[nodiscard]] std::size_t read(std::uint64_t position, std::span<char> out) const;

  /// Turns an unread pipe into a temporary file, for formats that cannot be read in order.
  void spool() const;
  /// Makes the byte at `count` byte 0, for every copy. False if the file is shorter than that.
  [[nodiscard]] bool drop_front(std::uint64_t count) const;

  /// A temporary copy keeps what was wrong with its original, for whoever reads it to report.
  void inherit_warnings(std::vector<std::string> warnings) const;
  [[nodiscard]] const std::vector<std::string>& inherited_warnings() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// A path that a text file gives: relative to that file, and perhaps with backslashes.
[[nodiscard]] std::string path_beside(const InputFile& file, std::string written);

}  // namespace mda
