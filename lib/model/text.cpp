#include "model/text.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "mda/basics.hpp"

namespace mda {
namespace {

constexpr char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// lower() on eight characters at once.
constexpr std::uint64_t lower_each(std::uint64_t word) {
  constexpr std::uint64_t each = 0x0101010101010101;
  const std::uint64_t low_bits = word & (0x7F * each);
  const std::uint64_t from_a = low_bits + (0x80 - 'A') * each;
  const std::uint64_t past_z = low_bits + (0x7F - 'Z') * each;
  return word | (from_a & ~past_z & ~word & (0x80 * each)) >> 2;
}

constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;

constexpr bool is_letter(char c) {
  return lower(c) >= 'a' && lower(c) <= 'z';
}

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

constexpr bool is_hex_digit(char c) {
  return is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'f');
}

constexpr std::array<bool, 256> uri_characters = [] {
  std::array<bool, 256> allowed{};
  for (char c = 0; c < 127; ++c) allowed[c] = is_letter(c) || is_digit(c);
  for (const char c : std::string_view("-._~:/?#[]@!$&'()*+,;=")) allowed[c] = true;
  return allowed;
}();

/// What follows the prefix of a SMPTE label; empty for any other URI.
std::string_view smpte_digits(std::string_view uri) {
  for (const std::string_view prefix : {"urn:smpte:ul:", "urn:smppte:ul:"}) {
    if (equal_ignoring_case(uri.substr(0, prefix.size()), prefix)) return uri.substr(prefix.size());
  }
  return {};
}

}  // namespace

std::size_t utf8_character_length(std::string_view text) noexcept {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return 0;
  // The second byte's range rules out overlong forms, surrogates and anything past U+10FFFF.
  const unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (std::size_t i = 1; i < length; ++i) {
    const unsigned byte = static_cast<unsigned char>(text[i]);
    if (byte < (i == 1 ? low : 0x80) || byte > (i == 1 ? high : 0xBF)) return 0;
  }
  return length;
}

bool is_utf8(std::string_view text) noexcept {
  while (const std::size_t length = utf8_character_length(text)) text.remove_prefix(length);
  return text.empty();
}

bool is_uri(std::string_view text) noexcept {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || !is_letter(text[0])) return false;
  for (const char c : text.substr(0, colon)) {
    if (!is_letter(c) && !is_digit(c) && c != '+' && c != '-' && c != '.') return false;
  }
  for (std::size_t i = colon; i < text.size(); ++i) {
    if (uri_characters[static_cast<unsigned char>(text[i])]) continue;
    const bool escape = text[i] == '%' && i + 2 < text.size() && is_hex_digit(text[i + 1]) &&
                        is_hex_digit(text[i + 2]);
    if (!escape) return false;
  }
  return true;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) noexcept {
  // From the end, since URIs of one family differ there.
  return a == b || std::equal(a.rbegin(), a.rend(), b.rbegin(), b.rend(),
                              [](char x, char y) { return x == y || lower(x) == lower(y); });
}

bool same_uri(std::string_view a, std::string_view b) noexcept {
  if (a == b) return true;
  const std::string_view digits = smpte_digits(a);
  return !digits.empty() && equal_ignoring_case(digits, smpte_digits(b));
}

std::uint64_t uri_hash(std::string_view uri) noexcept {
  const std::string_view digits = smpte_digits(uri);
  const std::string_view text = digits.empty() ? uri : digits;
  std::uint64_t hash = 2 * text.size() + (digits.empty() ? 0 : 1);
  for (std::size_t at = 0; at < text.size(); at += sizeof hash) {
    std::uint64_t word = 0;
    if (text.size() >= sizeof word) {
      // The last word overlaps the one before it.
      std::memcpy(&word, &text[std::min(at, text.size() - sizeof word)], sizeof word);
    } else {
      std::memcpy(&word, text.data(), text.size());
    }
    hash = (hash * odd_multiplier ^ (digits.empty() ? word : lower_each(word))) * odd_multiplier;
    hash ^= hash >> 32;
  }
  return hash;
}

bool is_control(std::string_view character) noexcept {
  return character < " " || (character >= "\x7f" && character < "\u00a0") ||
         (character >= "\xe2\x80\xa8" && character < "\u202f") ||
         (character > "\u2065" && character < "\u206a");
}

std::string printable(std::string_view text) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result;
  while (!text.empty()) {
    const std::size_t length = utf8_character_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (length != 0 && !is_control(character)) {
      result += character;
    } else {
      for (const unsigned char byte : character) {
        result += {'\\', 'x', hex[byte >> 4], hex[byte & 15]};
      }
    }
    text.remove_prefix(character.size());
  }
  return result;
}

}  // namespace mda
