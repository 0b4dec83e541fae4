#include "support/text/json_writer.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/text.hpp"

namespace mda {

std::string json_string(std::string_view text) {
  std::string result = "\"";
  while (!text.empty()) {
    const std::size_t length = utf8_character_length(text);
    const std::string_view character = text.substr(0, length);
    char32_t code =
        length == 0 ? 0xFFFD
                    : static_cast<unsigned char>(text[0]) & (length == 1 ? 0x7FU : 0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) code = code << 6 | (text[i] & 0x3F);
    const bool opens_tag = code == '<' && (text.starts_with("</") || text.starts_with("<!"));
    if (code == '"' || code == '\\') {
      result += {'\\', text[0]};
    } else if (length == 0 || opens_tag || is_control(character) || code == 0xFEFF ||
               code == 0xFFFE || code == 0xFFFF) {
      result += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      result += character;
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result + '"';
}

void JsonWriter::raw(std::string_view json) {
  if (needs_comma_) text_ += needs_new_line_ ? "," : ", ";
  if (needs_new_line_) text_.append(1, '\n').append(depth_, ' ');
  needs_comma_ = true;
  needs_new_line_ = false;
  text_ += json;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  if (depth_ == 0) {
    if (!fields_.empty()) fields_.back().second = take();
    fields_.emplace_back(name, "");
  } else {
    raw(json_string(name) + ": ");
  }
  needs_comma_ = false;
  return *this;
}

std::vector<std::pair<std::string, std::string>> JsonWriter::take_fields() {
  if (!fields_.empty()) fields_.back().second = take();
  return std::exchange(fields_, {});
}

JsonWriter& JsonWriter::new_line() {
  needs_new_line_ = true;
  return *this;
}

void JsonWriter::open(char bracket) {
  raw({&bracket, 1});
  needs_comma_ = false;
  ++depth_;
}

void JsonWriter::close(char bracket) {
  text_ += bracket;
  needs_comma_ = true;
  --depth_;
}

void JsonWriter::value(float number) {
  raw(std::isfinite(number) ? fmt::format("{}", number) : "null");
}
void JsonWriter::value(double number) {
  raw(std::isfinite(number) ? fmt::format("{}", number) : "null");
}

}  // namespace mda
