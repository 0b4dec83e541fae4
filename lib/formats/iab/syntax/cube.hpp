// IAB's room is a cube, and MDA's a sphere. The standard does not say how one becomes the other, so
// this is the map of DTS's open renderer. It is not that of BS.2127, which ADM uses.
#pragma once

#include "formats/iab/syntax/wire.hpp"
#include "render/geometry.hpp"

namespace mda::iab {

/// In ADM's axes: x and y from -1 to 1 to the right and the front, and z from 0 to 1 upwards.
[[nodiscard]] Vec3 place_of(const syntax::Pan& pan);

struct OnSphere {
  Vec3 direction;     ///< Of unit length.
  double radius = 1;  ///< 1 on a wall or the ceiling.
};

[[nodiscard]] OnSphere to_sphere(Vec3 place);
/// The inverse. IAB has nothing below the ears, so a lower direction is raised to them.
[[nodiscard]] Vec3 to_cube(const OnSphere& point);

/// `width` is a fraction of the room.
[[nodiscard]] Degrees aperture_for(double width);
[[nodiscard]] double width_for(Degrees aperture);

}  // namespace mda::iab
