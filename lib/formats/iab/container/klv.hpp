// MXF's packets of key, length and value (SMPTE ST 336 and ST 377-1), and the keys that matter
// here.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace mda::iab {

inline constexpr std::string_view key_prefix = "\x06\x0E\x2B\x34";
inline constexpr std::size_t key_size = 16;
inline constexpr std::size_t longest_klv_head = key_size + 128;
/// Other bytes may come before the header partition (ST 377-1, 6.5).
inline constexpr std::size_t longest_run_in = 65535;

enum class KeyKind {
  header_partition,
  body_partition,
  footer_partition,
  index,  ///< An index table's segment, or the random index pack.
  timeline_track,
  cinema_descriptor,
  imf_descriptor,
  cinema_essence,
  imf_essence,
  other_essence,
  encryption,  ///< An encrypted triplet, or the metadata that announces such.
  other,
};

/// Nothing unless the bytes start with a whole key.
[[nodiscard]] std::optional<KeyKind> kind_of_key(std::string_view bytes);

struct Klv {
  KeyKind kind = KeyKind::other;
  std::uint8_t item_type = 0;       ///< Of essence.
  std::uint8_t element_number = 0;  ///< Of essence. It tells a file's tracks apart.
  bool is_closed = false;           ///< Of a partition: its metadata is final.
  std::size_t head_size = 0;
  std::optional<std::uint64_t> length;  ///< Nothing for BER's indefinite form.
};

/// Nothing unless the bytes start with a key and a length that a file could have.
[[nodiscard]] std::optional<Klv> klv_of(std::string_view bytes);

/// The value of an item in a local set, which is empty if there is none.
[[nodiscard]] std::string_view local_item(std::string_view set, std::uint16_t tag);

}  // namespace mda::iab
