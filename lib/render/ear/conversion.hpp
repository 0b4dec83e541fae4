// Between polar positions and places in the room (ITU-R BS.2127, section 10). The directions of
// 0+5+0 go to the corners, and elevations of ±30° to the ceiling and the floor.
#pragma once

#include "render/ear/parameters.hpp"

namespace mda::ear {

[[nodiscard]] Vec3 to_room(Polar position);
[[nodiscard]] Polar from_room(Vec3 place);

/// Both take the object's polar position.
[[nodiscard]] Size size_to_room(Size size, Polar position);
[[nodiscard]] Size size_from_room(Size size, Polar position);

[[nodiscard]] inline Vec3 within_room(Vec3 place) {
  return {std::clamp(place.x, -1.0, 1.0), std::clamp(place.y, -1.0, 1.0),
          std::clamp(place.z, -1.0, 1.0)};
}

}  // namespace mda::ear
