#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "error.hpp"

namespace sslc {

struct Token {
  enum class Kind { word, number, string, symbol, line_end };

  Kind kind = Kind::line_end;
  std::string text;  ///< For a string, its contents.
  std::int64_t number = 0;
  std::string high_bytes;  ///< Of a number: those before its last 64 bits.
  Location at;
  bool follows_blank = false;  ///< Tells `#define F(x)` from `#define F (x)`.

  [[nodiscard]] bool is(std::string_view word_or_symbol) const {
    return (kind == Kind::word || kind == Kind::symbol) && text == word_or_symbol;
  }
};

/// The last token is always a line end.
std::vector<Token> tokenize(std::string_view file, std::string_view text);

}  // namespace sslc
