#include "lexer.hpp"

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
      if (rest_[0] == ' ' || rest_[0] == '\t' || rest_[0] == '\r') {
        take(1);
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
      if (token.kind == Token::Kind::number) token.number = number(token);
    } else if (rest_[0] == '"') {
      token.kind = Token::Kind::string;
      token.text = string();
    } else {
      token.kind = Token::Kind::symbol;
      token.text = symbol();
    }
    return token;
  }

  static std::int64_t number(const Token& token) {
    std::string_view digits = token.text;
    const bool hex = digits.starts_with("0x") || digits.starts_with("0X");
    const int base = hex ? 16 : digits.starts_with("0b") ? 2 : 10;
    if (base != 10) digits.remove_prefix(2);
    std::uint64_t value = 0;
    const char* end = digits.data() + digits.size();
    const auto parsed = std::from_chars(digits.data(), end, value, base);
    if (parsed.ec != std::errc{} || parsed.ptr != end) {
      throw CompileError(token.at, quote(token.text) + " is not a number of at most 64 bits");
    }
    return static_cast<std::int64_t>(value);
  }

  std::string string() {
    const Location start = at_;
    take(1);
    std::string contents;
    while (!rest_.starts_with('"')) {
      if (rest_.empty() || rest_[0] == '\n') throw CompileError(start, "this string never ends");
      if (rest_[0] == '\\') {
        if (!rest_.starts_with("\\\"") && !rest_.starts_with("\\\\")) {
          throw CompileError(at_, "only a quote or a backslash can be escaped");
        }
        take(1);
      }
      contents += take(1);
    }
    take(1);
    return contents;
  }

  /// `>>` stays two tokens, since it may close two templates; the parser joins them.
  std::string_view symbol() {
    constexpr std::array<std::string_view, 14> pairs = {"==", "!=", "<=", ">=", "&&", "||", "<<",
                                                        "++", "--", "+=", "-=", "*=", "/=", "%="};
    for (const std::string_view pair : pairs) {
      if (rest_.starts_with(pair)) return take(2);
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
