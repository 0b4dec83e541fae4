#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "support/error.hpp"
#include "support/text/document.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

/// Feeds the parser a character at a time and counts the lines, which it does not report itself.
class JsonText {
 public:
  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    explicit Iterator(JsonText* text = nullptr) : text_(text) {}
    char operator*() const { return text_->rest_.front(); }
    Iterator& operator++() {
      text_->advance();
      return *this;
    }
    bool operator==(const Iterator& other) const { return is_end() == other.is_end(); }

   private:
    [[nodiscard]] bool is_end() const { return text_ == nullptr || text_->rest_.empty(); }
    JsonText* text_;
  };

  JsonText(const InputFile& file, const std::function<void(std::uint64_t)>& progress)
      : reader_(file), progress_(progress), rest_(reader_.next_block()) {}

  /// Of the last character other than a line end, since the parser looks one past a number.
  int line = 1;
  char after_comma = 0;  ///< What followed the latest comma.

  /// From the last byte that the parser took, enough for a whole character.
  [[nodiscard]] std::string latest_bytes() const {
    return previous_ + std::string(rest_.substr(0, 3));
  }

 private:
  void advance() {
    if (previous_ == ',') after_comma = rest_.front();
    previous_ = rest_.front();
    if (rest_.front() == '\n') {
      ++next_line_;
    } else {
      line = next_line_;
    }
    rest_.remove_prefix(1);
    if (!rest_.empty()) return;
    rest_ = reader_.next_block();
    if (progress_) progress_(reader_.bytes_read());
  }

  TextReader reader_;
  const std::function<void(std::uint64_t)>& progress_;
  std::string_view rest_;
  int next_line_ = 1;
  char previous_ = 0;
};

class JsonEvents : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(Document& document, const JsonText& text) : document_(document), text_(text) {}

  bool null() override { return add(Node::Kind::null); }
  bool boolean(bool value) override { return add(Node::Kind::scalar, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return add(Node::Kind::scalar, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(Node::Kind::scalar, std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    // The parser has put the decimal mark of the process's locale in place of the point.
    std::string number = text;
    std::replace(number.begin(), number.end(), ',', '.');
    return add(Node::Kind::scalar, std::move(number));
  }
  bool string(string_t& text) override { return add(Node::Kind::scalar, std::move(text)); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(string_t& text) override { return string(text); }
  bool start_object(std::size_t /*size*/) override { return add(Node::Kind::map); }
  bool start_array(std::size_t /*size*/) override { return add(Node::Kind::list); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    document_.close();
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    std::string_view cause = error.what();
    if (const std::size_t dash = cause.find(" - "); dash != std::string_view::npos)
      cause.remove_prefix(dash + 3);
    document_.refuse(text_.line, "this is not valid JSON: " + printable(cause.substr(0, 120)) +
                                     advice_for(cause));
  }

 private:
  [[nodiscard]] std::string advice_for(std::string_view cause) const {
    const bool follows_digit_comma = text_.after_comma >= '0' && text_.after_comma <= '9';
    if (follows_digit_comma && cause.contains("expected string literal"))
      return fmt::format("; {}", comma_advice);
    if (cause.contains("backslash") || cause.contains("'\\u'"))
      return "; in a path, write / or two backslashes";
    if (cause.starts_with("unexpected '}'; expected string") ||
        cause.starts_with("unexpected ']'; expected '['"))
      return "; no comma may follow the last value";
    const std::string latest = text_.latest_bytes();
    if (cause.starts_with("invalid literal")) {
      if (latest[0] == '\'') return "; JSON needs double quotes";
      if (latest[0] == '#') return "; a comment in JSON starts with //";
      if (latest.starts_with("NaN") || latest.starts_with("Inf"))
        return "; a number must be finite";
    }
    return advice_on_lookalikes(latest);
  }

  bool add(Node::Kind kind, std::string text = {}) {
    document_.add(kind, text_.line, std::move(text), text_.after_comma);
    return true;
  }

  Document& document_;
  const JsonText& text_;
};

}  // namespace

void parse_json(const InputFile& file, Document& document,
                const std::function<void(std::uint64_t)>& progress) {
  JsonText text(file, progress);
  JsonEvents events(document, text);
  constexpr bool strict = true;
  constexpr bool ignore_comments = true;
  nlohmann::json::sax_parse(JsonText::Iterator(&text), JsonText::Iterator(), &events,
                            nlohmann::json::input_format_t::json, strict, ignore_comments);
}

}  // namespace mda
