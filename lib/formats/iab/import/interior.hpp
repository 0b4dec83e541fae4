// How DTS's renderer plays a point that lies inside the room, and not on a wall.
#pragma once

#include <array>

#include "formats/iab/syntax/cube.hpp"

namespace mda::iab {

struct WeightedDirection {
  double azimuth = 0;  ///< Degrees, positive to the right.
  double elevation = 0;
  double weight = 0;
};

/// Left and right of the point, and beyond it. Their pans are added as they are, and only the sum
/// is scaled to unit power.
[[nodiscard]] std::array<WeightedDirection, 3> interior_sources(const OnSphere& point,
                                                                double azimuth, double elevation);

/// The arc that is about as wide as those three, for a room that has no gains of its own.
[[nodiscard]] Degrees divergence_for(double radius);

}  // namespace mda::iab
