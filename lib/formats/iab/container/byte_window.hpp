// A stretch of a file or a pipe in one reused buffer, so that both can be looked ahead in.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "support/input_file.hpp"

namespace mda::iab {

class ByteWindow {
 public:
  explicit ByteWindow(InputFile file) : file_(std::move(file)) {}
  /// Turns to another file, and keeps the buffer.
  void open(InputFile file);
  [[nodiscard]] const InputFile& file() const { return file_; }

  /// Fewer than `count` bytes only at the end. They last until the next look.
  [[nodiscard]] std::string_view look(std::uint64_t position, std::size_t count);
  /// Whether the file has at least this many bytes.
  [[nodiscard]] bool reaches(std::uint64_t end) { return end == 0 || !look(end - 1, 1).empty(); }
  /// A promise not to look before `position` again. A pipe's bytes are held until then.
  void release(std::uint64_t position) { released_ = std::max(released_, position); }

 private:
  void fill(std::uint64_t end);

  InputFile file_;
  std::vector<char> buffer_;
  std::uint64_t begin_ = 0;  ///< The position of the buffer's first byte.
  std::size_t held_ = 0;
  std::uint64_t released_ = 0;
  bool has_pipe_ended_ = false;
};

[[nodiscard]] inline std::uint64_t big_endian_number(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

}  // namespace mda::iab
