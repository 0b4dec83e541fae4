#include "mda/diagnostics.hpp"

#include <array>
#include <charconv>

#include "model/text.hpp"

namespace mda {
namespace {

void append(std::string& list, std::string_view separator, const std::string& item) {
  if (!list.empty()) list += separator;
  list += item;
}

std::string shortest(double value) {
  std::array<char, 32> digits{};
  // Most values began as floats, which would otherwise show the noise of their conversion.
  const int precision = value > -1e6 && value < 1e6 ? 6 : 16;
  const auto end =
      std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, precision);
  return {digits.begin(), end.ptr};
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
  constexpr std::size_t longest_subject = 120;
  std::string line;
  if (diagnostic.frame) append(line, ", ", "frame " + std::to_string(*diagnostic.frame));
  if (diagnostic.byte_offset) append(line, ", ", "byte " + std::to_string(*diagnostic.byte_offset));
  if (diagnostic.entity) append(line, ", ", "id " + std::to_string(*diagnostic.entity));
  if (!diagnostic.field.empty()) append(line, ", ", std::string(diagnostic.field));
  append(line, ": ", std::string(diagnostic.rule.message));
  if (diagnostic.value) append(line, ": ", shortest(*diagnostic.value));
  if (!diagnostic.subject.empty()) {
    line += ": \"" + printable(diagnostic.subject.substr(0, longest_subject));
    line += diagnostic.subject.size() > longest_subject ? "...\"" : "\"";
  }
  line += " [";
  line += diagnostic.rule.code;
  if (!diagnostic.rule.clause.empty()) line.append(", clause ").append(diagnostic.rule.clause);
  return line + "]";
}

}  // namespace mda
