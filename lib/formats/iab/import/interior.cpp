#include "formats/iab/import/interior.hpp"

#include <algorithm>
#include <cmath>

namespace mda::iab {

std::array<WeightedDirection, 3> interior_sources(const OnSphere& point, double azimuth,
                                                  double elevation) {
  const Vec3 inside = point.radius * point.direction;
  // The pair lies where a line from left to right through the point meets the sphere.
  const double reach = std::sqrt(std::max(1 - inside.y * inside.y - inside.z * inside.z, 0.0));
  const double angle = azimuth_of({reach, inside.y, 0});
  const double height = std::asin(std::min(inside.z, 1.0)) / radians_per_degree;
  const double rightwards =
      reach > 0 ? std::clamp((reach + inside.x) / (2 * reach), 0.0, 1.0) : 0.5;
  const SinCos balance = sin_cos(90 * rightwards);

  // Near the front or the back the pair stays apart, and fades out.
  constexpr double closest = 45;
  const double apart = std::clamp(angle, closest, 180 - closest);
  const double pair =
      std::min(std::min(angle, 180 - angle) / closest, 1.0) / (balance.sin + balance.cos);
  return {{{-apart, height, pair * balance.cos},
           {apart, height, pair * balance.sin},
           {azimuth, elevation, std::max(4 * point.radius - 3, 0.0)}}};
}

Degrees divergence_for(double radius) {
  constexpr double as_good_as_on_the_wall = 0.98;
  if (radius > as_good_as_on_the_wall) return {};
  return {180 * std::cbrt(static_cast<float>((1 - radius) * (1 - radius)))};
}

}  // namespace mda::iab
