// Numbers with a fixed count of decimal places, for writers that print millions of them.
// std::to_chars rounds as printf does, in a fraction of the time.
#pragma once

#include <array>
#include <charconv>
#include <string>

namespace mda {

/// As "%.*f", with up to 20 places.
inline void append_decimal(std::string& text, double number, int places) {
  std::array<char, 336> digits;  // The largest double has 309 before the point.
  char* const first = digits.data();
  const std::to_chars_result result =
      std::to_chars(first, first + digits.size(), number, std::chars_format::fixed, places);
  text.append(first, static_cast<std::size_t>(result.ptr - first));
}

/// The same without its last zeros. There must be at least one place. It never has an exponent,
/// which YAML 1.1 might read as text.
[[nodiscard]] inline std::string short_decimal(double number, int places) {
  std::string text;
  append_decimal(text, number, places);
  while (text.ends_with('0')) text.pop_back();
  if (text.ends_with('.')) text.pop_back();
  if (text == "-0") return "0";
  return text;
}

}  // namespace mda
