#include "formats/iab/container/klv.hpp"

#include "formats/iab/container/byte_window.hpp"

namespace mda::iab {
namespace {

/// A key's twelve bytes after the prefix, in hex. A dot stands for any digit, and the fourth byte
/// is a register's version, which never counts.
struct KeyPattern {
  std::string_view digits;
  KeyKind kind;
};

// clang-format off
constexpr KeyPattern key_patterns[] = {
    {"010201..0e090601........", KeyKind::cinema_essence},
    {"010201..0d01030116..0d..", KeyKind::imf_essence},
    {"010201..................", KeyKind::other_essence},
    {"020501..0d0102010102....", KeyKind::header_partition},
    {"020501..0d0102010103....", KeyKind::body_partition},
    {"020501..0d0102010104....", KeyKind::footer_partition},
    {"02..01..0d010201011.....", KeyKind::index},
    {"025301..0d01010101013b..", KeyKind::timeline_track},
    {"025301..0e090603........", KeyKind::cinema_descriptor},
    {"025301..0d01010101017b..", KeyKind::imf_descriptor},
    {"020401..0d010301027e01..", KeyKind::encryption},  // A triplet (ST 429-6).
    {"025301..0d0104010201....", KeyKind::encryption},  // The cryptographic framework.
    {"025301..0d0104010202....", KeyKind::encryption},  // The cryptographic context.
};
// clang-format on

bool fits_pattern(std::string_view bytes, std::string_view digits) {
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const auto byte = static_cast<unsigned char>(bytes[i / 2]);
    const char digit = "0123456789abcdef"[i % 2 == 0 ? byte >> 4 : byte & 15];
    if (digits[i] != '.' && digits[i] != digit) return false;
  }
  return true;
}

}  // namespace

std::optional<KeyKind> kind_of_key(std::string_view bytes) {
  if (bytes.size() < key_size || !bytes.starts_with(key_prefix)) return std::nullopt;
  for (const KeyPattern& pattern : key_patterns) {
    if (fits_pattern(bytes.substr(key_prefix.size()), pattern.digits)) return pattern.kind;
  }
  return KeyKind::other;
}

std::optional<Klv> klv_of(std::string_view bytes) {
  const auto kind = kind_of_key(bytes);
  if (!kind || bytes.size() == key_size) return std::nullopt;
  const auto byte = [bytes](std::size_t i) { return static_cast<std::uint8_t>(bytes[i]); };
  Klv klv{.kind = *kind,
          .item_type = byte(12),
          .element_number = byte(15),
          .is_closed = byte(14) == 2 || byte(14) == 4,
          .head_size = key_size + 1};

  const std::uint8_t first = byte(key_size);
  if (first < 0x80) klv.length = first;
  if (first <= 0x80) return klv;

  const std::size_t count = first - 0x80U;
  if (bytes.size() < klv.head_size + count) return std::nullopt;
  std::string_view digits = bytes.substr(klv.head_size, count);
  while (digits.starts_with('\0')) digits.remove_prefix(1);
  if (digits.size() > 7) return std::nullopt;
  klv.head_size += count;
  klv.length = big_endian_number(digits);
  return klv;
}

std::string_view local_item(std::string_view set, std::uint16_t tag) {
  while (set.size() >= 4) {
    const std::string_view value = set.substr(4, big_endian_number(set.substr(2, 2)));
    if (big_endian_number(set.substr(0, 2)) == tag) return value;
    set.remove_prefix(4 + value.size());
  }
  return {};
}

}  // namespace mda::iab
