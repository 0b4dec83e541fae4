#include "lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace sslc {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

class Lexer {
 public:
  Lexer(std::string_view file, std::string_view text) : rest_(text), at_{file} {
    if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
  }

  std::vector<Token> run() {
    std::vector<Token> tokens;
    do {
      const bool blank = skip_blanks();
      tokens.push_back(token());
      tokens.back().follows_blank = blank;
    } while (!rest_.empty() || tokens.back().kind != Token::Kind::line_end);
    return tokens;
  }

 private:
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    for (const char c : taken) {
      at_.line += c == '\n' ? 1 : 0;
      at_.column = c == '\n' ? 1 : at_.column + 1;
    }
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool skip_blanks() {
    const std::size_t before = rest_.size();
    while (!rest_.empty()) {
      if (rest_[0] == ' ' || rest_[0] == '\t' || rest_[0] == '\r' || rest_[0] == '\f') {
        take(1);
      } else if (rest_.starts_with("\xC2\xA0")) {  // The no-break space of text from a document.
        take(2);
      } else if (rest_.starts_with("//")) {
        take(rest_.find('\n'));
      } else if (rest_.starts_with("/*")) {
        const std::size_t close = rest_.find("*/", 2);
        if (close == std::string_view::npos) throw CompileError(at_, "this comment never ends");
        take(close + 2);
      } else if (rest_[0] == '\\') {
        const std::size_t next = rest_.find_first_not_of(" \t\r", 1);
        if (next == std::string_view::npos || rest_[next] != '\n') break;
        take(next + 1);
      } else {
        break;
      }
    }
    return rest_.size() != before;
  }

  Token token() {
    Token token{.at = at_};
    if (rest_.empty() || rest_[0] == '\n') {
      take(1);
    } else if (is_word_character(rest_[0])) {
      std::size_t length = 1;
      while (length < rest_.size() && is_word_character(rest_[length])) ++length;
      token.text = take(length);
      token.kind = is_digit(token.text[0]) ? Token::Kind::number : Token::Kind::word;
      if (token.kind == Token::Kind::number) read_number(token);
    } else if (rest_[0] == '"') {
      token.kind = Token::Kind::string;
      token.text = quoted();
    } else if (rest_[0] == '\'') {
      token.kind = Token::Kind::number;
      token.text = quoted();
      read_characters(token);
    } else {
      token.kind = Token::Kind::symbol;
      token.text = symbol();
    }
    return token;
  }

  /// As in C, with 0b for binary. A number can be of any size.
  static void read_number(Token& token) {
    constexpr std::size_t max_digits = 4096;
    std::string_view digits = token.text;
    digits = digits.substr(0, digits.find_last_not_of("uUlL") + 1);
    const bool hex = digits.starts_with("0x") || digits.starts_with("0X");
    const bool binary = digits.starts_with("0b") || digits.starts_with("0B");
    const int base = hex ? 16 : binary ? 2 : digits.starts_with('0') ? 8 : 10;
    if (hex || binary) digits.remove_prefix(2);
    const CompileError invalid(token.at, quote(token.text) + " is not a number");
    if (digits.empty() || digits.size() > max_digits) throw CompileError(invalid);

    std::string bytes(8, '\0');  // The least significant first.
    for (const char& digit : digits) {
      int carry = 0;
      if (std::from_chars(&digit, &digit + 1, carry, base).ec != std::errc{}) {
        throw CompileError(invalid);
      }
      for (char& byte : bytes) {
        carry += static_cast<unsigned char>(byte) * base;
        byte = static_cast<char>(carry);
        carry >>= 8;
      }
      if (carry != 0) bytes += static_cast<char>(carry);
    }
    std::reverse(bytes.begin(), bytes.end());
    set_number(token, bytes);
  }

  /// 'A' is 0x41, and 'fLaC' is 0x664C6143.
  static void read_characters(Token& token) {
    if (token.text.empty()) throw CompileError(token.at, "there is no character in these quotes");
    set_number(token, token.text);
  }

  static void set_number(Token& token, const std::string& big_endian) {
    token.high_bytes = big_endian.substr(0, std::max<std::size_t>(big_endian.size(), 8) - 8);
    std::uint64_t low = 0;
    for (const unsigned char byte : big_endian) low = low << 8 | byte;
    token.number = static_cast<std::int64_t>(low);
  }

  std::string quoted() {
    const Location start = at_;
    const char mark = take(1)[0];
    std::string contents;
    while (!rest_.starts_with(mark)) {
      if (rest_.empty() || rest_[0] == '\n') throw CompileError(start, "this string never ends");
      contents += rest_[0] == '\\' ? escape() : take(1)[0];
    }
    take(1);
    return contents;
  }

  char escape() {
    constexpr std::string_view written = "\"'\\nrt0";
    constexpr std::string_view meant("\"'\\\n\r\t\0", written.size());
    const Location start = at_;
    take(1);
    if (const std::size_t known = written.find(rest_.empty() ? ' ' : rest_[0]);
        known != std::string_view::npos) {
      take(1);
      return meant[known];
    }
    unsigned char byte = 0;
    if (rest_.size() < 3 || rest_[0] != 'x' ||
        std::from_chars(rest_.data() + 1, rest_.data() + 3, byte, 16).ptr != rest_.data() + 3) {
      throw CompileError(start, "unknown escape");
    }
    take(3);
    return static_cast<char>(byte);
  }

  /// `>>` and `>>=` stay two tokens, since `>` may close a template; the parser joins them.
  std::string_view symbol() {
    constexpr std::array<std::string_view, 18> long_symbols = {
        "<<=", "==", "!=", "<=", ">=", "&&", "||", "<<", "++",
        "--",  "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="};
    for (const std::string_view text : long_symbols) {
      if (rest_.starts_with(text)) return take(text.size());
    }
    if (std::string_view("{}()[]<>;:,.=+-*/%^&|!~?@#").find(rest_[0]) == std::string_view::npos) {
      throw CompileError(at_, "unexpected character");
    }
    return take(1);
  }

  std::string_view rest_;
  Location at_;
};

}  // namespace

std::vector<Token> tokenize(std::string_view file, std::string_view text) {
  return Lexer(file, text).run();
}

}  // namespace sslc
