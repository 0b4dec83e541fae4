// Conditional elements (10.4), which play in some rooms only. MDA has no such thing, but an
// exception that lists no channel silences a fragment in the room that it names.
#pragma once

#include <cstdint>
#include <optional>

#include "bits/arena.hpp"
#include "formats/iab/syntax/bed_channels.hpp"
#include "mda/layout.hpp"

namespace mda::iab {

/// As opposed to a room that a file describes.
[[nodiscard]] inline bool is_built_in(const Layout& layout) {
  return layout_called(layout.name) != nullptr;
}

/// A set of rooms: a bit for each of use_cases(), and one for all the others.
struct Rooms {
  static constexpr std::uint16_t others = 1 << 10;
  static constexpr std::uint16_t all = 2 * others - 1;

  std::uint16_t bits = all;

  [[nodiscard]] bool is_empty() const { return bits == 0; }
  [[nodiscard]] bool has_others() const { return (bits & others) != 0; }
  [[nodiscard]] bool is_all() const { return bits == all; }
  [[nodiscard]] Rooms within(Rooms other) const {
    return {static_cast<std::uint16_t>(bits & other.bits)};
  }
  [[nodiscard]] Rooms without(Rooms other) const {
    return {static_cast<std::uint16_t>(bits & ~other.bits)};
  }
};

/// Where an element with that condition plays: nowhere, if the use case is reserved. If it is known
/// in which room it will be played, the answer is all rooms or none.
[[nodiscard]] Rooms rooms_of(std::optional<std::uint8_t> use_case, const Layout* played_in);
[[nodiscard]] bool is_reserved(std::optional<std::uint8_t> use_case);

/// Silences it in all other rooms. `routed` is its channel, if it belongs to a bed.
void confine(Object& object, Rooms rooms, const BedChannelKind* routed, Arena& arena);

}  // namespace mda::iab
