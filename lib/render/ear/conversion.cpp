#include "render/ear/conversion.hpp"

namespace mda::ear {
namespace {

struct Sector {
  double left;
  double right;
  Vec3 left_corner;
  Vec3 right_corner;

  [[nodiscard]] double middle() const { return (left + right) / 2; }
};

constexpr Sector room_sectors[] = {{-30, -110, {1, 1}, {1, -1}},
                                   {0, -30, {0, 1}, {1, 1}},
                                   {30, 0, {-1, 1}, {0, 1}},
                                   {110, 30, {-1, -1}, {-1, 1}},
                                   {250, 110, {1, -1}, {-1, -1}}};

double tan_degrees(double angle) {
  const SinCos parts = sin_cos(angle);
  return parts.sin / parts.cos;
}

double atan_degrees(double y, double x = 1) {
  return std::atan2(y, x) / radians_per_degree;
}

/// How far an arc of this many degrees reaches sideways, and how far back.
double half_chord(double angle) {
  return sin_cos(std::min(angle, 180.0) / 2).sin;
}
double half_sagitta(double angle) {
  return (1 - sin_cos(angle / 2).cos) / 2;
}

}  // namespace

Vec3 to_room(Polar position) {
  const double height = std::abs(position.elevation);
  const double z =
      height <= 30 ? tan_degrees(1.5 * position.elevation) : std::copysign(1, position.elevation);
  const double radius = height <= 30 ? 1 : tan_degrees(0.75 * (90 - height));
  double azimuth = std::remainder(position.azimuth, 360);
  if (azimuth < -110) azimuth += 360;
  const Sector* sector = room_sectors;
  while (azimuth > sector->left) ++sector;
  const double share = 0.5 + tan_degrees(azimuth - sector->middle()) /
                                 (2 * tan_degrees(sector->right - sector->middle()));
  const double t = atan_degrees(share, 1 - share) / 90;
  return position.distance *
         (radius * ((1 - t) * sector->left_corner + t * sector->right_corner) + Vec3{0, 0, z});
}

Polar from_room(Vec3 place) {
  constexpr double tiny = 1e-10;
  for (const Sector& sector : room_sectors) {
    if (std::abs(place.x) < tiny && std::abs(place.y) < tiny) break;
    const double area = cross(sector.left_corner, sector.right_corner).z;
    const double left = cross(place, sector.right_corner).z / area;
    const double right = cross(sector.left_corner, place).z / area;
    if (left < 0 || right < 0) continue;
    const double radius = left + right;
    const SinCos turn = sin_cos(90 * right / radius);
    const double share = turn.sin / (turn.sin + turn.cos);
    double azimuth = sector.middle() +
                     atan_degrees((2 * share - 1) * tan_degrees(sector.right - sector.middle()));
    if (azimuth >= 180) azimuth -= 360;
    const double slope = atan_degrees(place.z, radius);
    if (std::abs(slope) <= 45) return {azimuth, slope / 1.5, radius};
    return {azimuth, std::copysign(30 + (std::abs(slope) - 45) / 0.75, slope), std::abs(place.z)};
  }
  if (std::abs(place.z) < tiny) return {0, 0, 0};
  return {0, std::copysign(90, place.z), std::abs(place.z)};
}

Size size_to_room(Size size, Polar position) {
  const Basis basis = basis_at(position.azimuth, position.elevation);
  const Vec3 a = half_chord(size.width) * basis.right;
  const Vec3 b =
      std::max({half_sagitta(size.width), half_sagitta(size.height), size.depth}) * basis.ahead;
  const Vec3 c = half_chord(size.height) * basis.up;
  return {length({a.x, b.x, c.x}), length({a.z, b.z, c.z}), length({a.y, b.y, c.y})};
}

Size size_from_room(Size size, Polar position) {
  const Basis basis = basis_at(position.azimuth, position.elevation);
  const auto along = [size](Vec3 axis) {
    return std::min(length({size.width * axis.x, size.depth * axis.y, size.height * axis.z}), 1.0);
  };
  const double ahead = along(basis.ahead);
  const double around = 2 * std::acos(1 - 2 * ahead) / radians_per_degree;
  const auto angle = [around](double reach) {
    const double arc = 2 * std::asin(reach) / radians_per_degree;
    return arc + reach * std::max(0.0, around - arc);
  };
  const double width = angle(along(basis.right));
  const double height = angle(along(basis.up));
  return {width, height,
          std::max(0.0, ahead - std::max(half_sagitta(width), half_sagitta(height)))};
}

}  // namespace mda::ear
