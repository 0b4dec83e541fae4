// Reading the C structs that carry their size, from programs built against any release.
//
// A struct grows only at its end, and a new field that is zero changes nothing. So a copy of the
// caller's bytes over zeros is the same request in today's layout.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "mda/mda.h"

namespace mda {

/// What sizeof gave in release 0.1, which includes the padding after the last field.
template <class Struct>
inline constexpr std::size_t first_size = sizeof(Struct);
template <>
inline constexpr std::size_t first_size<mda_settings> =
    (offsetof(mda_settings, bits) + sizeof(mda_settings::bits) + alignof(void*) - 1) /
    alignof(void*) * alignof(void*);
template <>
inline constexpr std::size_t first_size<mda_entity> =
    offsetof(mda_entity, member_count) + sizeof(mda_entity::member_count);

// An older program leaves anything at all in its padding, so no newer field may lie there.
static_assert(offsetof(mda_settings, first_offset) >= first_size<mda_settings>);

/// A size between two releases would cut a field in half. A larger one is from a later release.
template <class Struct>
[[nodiscard]] constexpr bool is_known_size(std::size_t size) {
  if (size >= sizeof(Struct)) return true;
  return size == first_size<Struct>;
}

template <class Struct>
[[nodiscard]] std::size_t size_given(const Struct* given) {
  std::size_t size = 0;
  std::memcpy(&size, given, sizeof size);
  return size;
}

/// Reads no further than the struct's own size.
template <class Struct>
[[nodiscard]] Struct in_current_layout(const Struct* given) {
  Struct copy{};
  std::memcpy(&copy, given, std::min(size_given(given), sizeof copy));
  return copy;
}

}  // namespace mda
