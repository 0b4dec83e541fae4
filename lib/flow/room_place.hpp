// An object's Cartesian position and size, kept in MDA so that they can go back to ADM or IAB.
//
// A renderer needs none of this: the fragment's position and exceptions give the sound.
#pragma once

#include <bitset>
#include <optional>
#include <string_view>

#include "bits/arena.hpp"
#include "flow/timeline/path.hpp"
#include "render/ear/parameters.hpp"

namespace mda {

inline constexpr std::string_view room_place_uri = "urn:x-mdatools:room";

/// The nine of IAB: the screen's left, centre and right, and then the left and the right of the
/// side walls, the rear and the ceiling.
using RoomZones = std::bitset<9>;

struct RoomPlace {
  Vec3 position;  ///< As in ADM: from -1 to 1 to the right, the front and the top.
  ear::Size size;
  /// It lies within one of ADM's ramps, which cross-fade between their ends and do not travel.
  bool is_passing = false;
  RoomZones closed_zones;  ///< Whose loudspeakers it may not use.
  bool is_rough = false;   ///< Its source said more, which only the fragment's exceptions hold.

  bool operator==(const RoomPlace& other) const {
    return length(position - other.position) == 0 && size == other.size &&
           is_passing == other.is_passing && closed_zones == other.closed_zones &&
           is_rough == other.is_rough;
  }
};

[[nodiscard]] RoomPlace between(const RoomPlace& from, const RoomPlace& to, double fraction);

/// Call once the fragment has its position, which is stored too.
void set_room_place(Entity& fragment, const RoomPlace& place, Arena& arena);

/// Nothing if it has none, or if someone has moved the fragment since.
[[nodiscard]] std::optional<RoomPlace> any_room_place_of(const Entity& fragment);
/// The same, but nothing for a rough one.
[[nodiscard]] std::optional<RoomPlace> room_place_of(const Entity& fragment);

}  // namespace mda
