#pragma once

#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <vector>

#include "support/input_file.hpp"

namespace mda {

/// Ranges of a file and bytes of our own, end to end. It shows a decoder a tidy file without
/// copying the audio.
class FileView {
 public:
  explicit FileView(InputFile file) : file_(std::move(file)) {}

  void add_range(std::uint64_t begin, std::uint64_t size);
  void add_bytes(std::string bytes);
  /// Shows these bytes in place of those at the start.
  void replace_start(std::string bytes) { start_ = std::move(bytes); }

  [[nodiscard]] const InputFile& file() const { return file_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Fills `out` unless the view or the file ends.
  [[nodiscard]] std::size_t read(std::uint64_t position, std::span<char> out) const;
  [[nodiscard]] std::string peek(std::uint64_t position, std::size_t count) const;

 private:
  struct Piece {
    std::uint64_t position;  ///< In the view.
    std::uint64_t size;
    std::uint64_t begin;  ///< In the file, unless the piece has bytes.
    std::string bytes;
  };

  InputFile file_;
  std::vector<Piece> pieces_;
  std::string start_;
  std::uint64_t size_ = 0;
};

/// A view as the callbacks of a C library need it. Exceptions must not pass through C, so one is
/// kept until the library has returned.
struct ViewCursor {
  FileView view;
  std::int64_t position = 0;
  std::exception_ptr failure = nullptr;

  /// As with lseek(), a seek out of range gives -1 and does not move. libsndfile relies on that.
  std::int64_t seek(std::int64_t offset, int whence) noexcept;
  std::size_t read(void* out, std::size_t count) noexcept;
  void throw_if_failed() const;
};

}  // namespace mda
