#include "formats/iab/syntax/cube.hpp"

#include <algorithm>
#include <cmath>

namespace mda::iab {
namespace {

/// The directions of two points on the right wall at one height: its front corner, and the point
/// that lies `knee` of the way from its middle to that corner.
struct Anchors {
  Vec3 corner;
  Vec3 side;
  double knee = 0;
};

constexpr Anchors anchors_by_height[] = {
    {{0.577350, 1, 0}, {1, 1, 0}, 0.75},
    {{0.577350, 1, 0.443248}, {1, 1, 0.577130}, 0.75},
    {{0.354450, 0.767451, 0.613957}, {0.354450, 0.767451, 0.613957}, 1}};

Anchors anchors_at(double z) {
  const Anchors& low = anchors_by_height[z < 0.5 ? 0 : 1];
  const Anchors& high = anchors_by_height[z < 0.5 ? 1 : 2];
  const double share = z < 0.5 ? 2 * z : 2 * z - 1;
  return {low.corner + share * (high.corner - low.corner),
          low.side + share * (high.side - low.side), low.knee + share * (high.knee - low.knee)};
}

/// For the front right quarter. It is not of unit length.
Vec3 image_of(double x, double y, double z) {
  const auto [corner, side, knee] = anchors_at(z);
  if (y >= x) return {x * corner.x, y * corner.y, corner.z};
  if (y < knee * x) return {x * side.x, y * side.y / knee, side.z};
  const double share = (1 - y / x) / (1 - knee);
  return {x * (corner.x + share * (side.x - corner.x)), x * corner.y,
          corner.z + share * (side.z - corner.z)};
}

/// The point on the walls, at height z, whose image lies towards `towards` as seen from above.
Vec3 wall_point(Vec3 towards, double z) {
  const auto [corner, side, knee] = anchors_at(z);
  if (towards.x * corner.y <= towards.y * corner.x)
    return {towards.y > 0 ? towards.x * corner.y / (towards.y * corner.x) : 0, 1, z};
  if (towards.x * side.y >= towards.y * side.x)
    return {1, knee * towards.y * side.x / (towards.x * side.y), z};
  const double share = (towards.x * corner.y / towards.y - corner.x) / (side.x - corner.x);
  return {1, 1 - share * (1 - knee), z};
}

/// A line at that radius goes up the wall as `climb` goes to 1, and to the middle as it goes to 2.
Vec3 point_on_line(Vec3 towards, double radius, double climb) {
  const Vec3 wall = wall_point(towards, radius * std::min(climb, 1.0));
  const double reach = radius * std::min(2 - climb, 1.0);
  return {reach * wall.x, reach * wall.y, wall.z};
}

}  // namespace

Vec3 place_of(const syntax::Pan& pan) {
  const auto across = [](std::uint16_t code) { return std::max((code - 49151) / 16384.0, -1.0); };
  return {across(pan.x), -across(pan.y), pan.z / 65535.0};
}

OnSphere to_sphere(Vec3 place) {
  const double x = std::abs(place.x);
  const double y = std::abs(place.y);
  const Vec3 image = image_of(x, y, place.z);
  const double size = length(image);
  if (size == 0) return {{0, 1, 0}, 0};
  return {
      (1 / size) * Vec3{std::copysign(image.x, place.x), std::copysign(image.y, place.y), image.z},
      std::max({x, y, place.z})};
}

Vec3 to_cube(const OnSphere& point) {
  const Vec3 towards{std::abs(point.direction.x), std::abs(point.direction.y), point.direction.z};
  const double across = std::hypot(towards.x, towards.y);
  const double radius = std::clamp(point.radius, 0.0, 1.0);
  // Elevation only grows along the line, so halving finds it.
  constexpr int steps = 20;
  double low = 0;
  double high = towards.z > 0 ? 2 : 0;
  for (int step = 0; step < steps && high > 0; ++step) {
    const double middle = (low + high) / 2;
    const Vec3 place = point_on_line(towards, radius, middle);
    const Vec3 image = image_of(place.x, place.y, place.z);
    const bool is_below =
        image.z * across < towards.z * std::sqrt(image.x * image.x + image.y * image.y);
    (is_below ? low : high) = middle;
  }
  const Vec3 place = point_on_line(towards, radius, (low + high) / 2);
  return {std::copysign(place.x, point.direction.x), std::copysign(place.y, point.direction.y),
          place.z};
}

Degrees aperture_for(double width) {
  return {static_cast<float>(width < 0.5 ? 90 * width : 270 * width - 90)};
}

double width_for(Degrees aperture) {
  return aperture.value < 45 ? aperture.value / 90.0 : (aperture.value + 90) / 270.0;
}

}  // namespace mda::iab
