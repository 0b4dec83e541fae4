// The one way in for text. Whether it was saved as UTF-8, UTF-16, UTF-32 or Windows-1252, with or
// without a byte-order mark, and with any line ends, it comes out as UTF-8 with \n. XML may declare
// another code page.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "support/input_file.hpp"

namespace mda {

/// For a file that is read whole. yaml-cpp counts its bytes in an int.
inline constexpr std::size_t max_text_bytes = INT32_MAX;

/// One of the system's conversions to UTF-8.
class Iconv;

class TextDecoder {
 public:
  /// Appends the text of the next bytes. A character that they cut in two waits for the rest.
  void decode(std::string_view bytes, bool is_last, std::string& out);

 private:
  void detect_wide_encoding();
  /// Each converts the start of `waiting_` and returns how many bytes that was.
  std::size_t decode_bytes(bool is_last, std::string& out);
  std::size_t decode_wide(bool is_last, std::string& out);
  std::size_t decode_legacy_character(std::string_view bytes, std::string& out);
  void unify_line_ends(std::string& text, std::size_t first);
  void drop_marks(std::string& text, std::size_t first);

  bool has_started_ = false;
  std::string waiting_;
  std::string head_;                  ///< The first bytes, which may hold an XML declaration.
  std::shared_ptr<Iconv> wide_;       ///< For UTF-16 or UTF-32.
  std::size_t unit_ = 2;              ///< Its bytes in a code unit.
  std::shared_ptr<Iconv> code_page_;  ///< From the first byte that is not UTF-8.
  bool is_code_page_declared_ = false;
  bool follows_return_ = false;
  bool is_at_line_start_ = true;
};

class TextReader {
 public:
  explicit TextReader(InputFile file) : file_(std::move(file)) {}

  /// Empty at the end. It lasts until the next call.
  [[nodiscard]] std::string_view next_block();
  [[nodiscard]] std::uint64_t bytes_read() const { return position_; }

 private:
  InputFile file_;
  TextDecoder decoder_;
  std::uint64_t position_ = 0;
  std::string text_;
};

[[nodiscard]] std::string read_whole_text(const InputFile& file);
/// The text of the first `bytes`, without reading past them.
[[nodiscard]] std::string peek_text(const InputFile& file, std::size_t bytes);

}  // namespace mda
