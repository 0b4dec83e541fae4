// Directions in the coordinates of 4.4: x to the right, y to the front, z up.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace mda {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  friend constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend constexpr Vec3 operator*(double k, Vec3 a) { return {k * a.x, k * a.y, k * a.z}; }
};

constexpr double dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double length(Vec3 a) {
  return std::sqrt(dot(a, a));
}
inline Vec3 unit(Vec3 a) {
  return (1 / length(a)) * a;
}

struct SinCos {
  double sin = 0;
  double cos = 1;
};

/// Good to 1e-14, exact at right angles, and several times faster than the C library.
[[gnu::always_inline]] inline SinCos sin_cos(double degrees) {
  constexpr double rounder = 0x1.8p52;  // Adding it leaves no fraction.
  const double quarters = degrees * (1.0 / 90) + rounder - rounder;
  const double x = (degrees - 90 * quarters) * radians_per_degree;
  const double x2 = x * x;
  const double x4 = x2 * x2;
  const double s =
      x * (1 - x2 * (1.0 / 6) +
           x4 * (1.0 / 120 - x2 * (1.0 / 5040) +
                 x4 * (1.0 / 362880 - x2 * (1.0 / 39916800) + x4 * (1.0 / 6227020800))));
  const double c = 1 - x2 * 0.5 +
                   x4 * (1.0 / 24 - x2 * (1.0 / 720) +
                         x4 * (1.0 / 40320 - x2 * (1.0 / 3628800) +
                               x4 * (1.0 / 479001600 - x2 * (1.0 / 87178291200))));
  static constexpr double signs[] = {1, 1, -1, -1, 1};
  const double both[] = {s, c};
  const auto quadrant = static_cast<std::int64_t>(quarters) & 3;
  return {signs[quadrant] * both[quadrant & 1], signs[quadrant + 1] * both[~quadrant & 1]};
}

/// The unit vector at these degrees, with azimuth positive to the right.
inline Vec3 direction(double azimuth, double elevation) {
  const SinCos around = sin_cos(azimuth);
  const SinCos up = sin_cos(elevation);
  return {around.sin * up.cos, around.cos * up.cos, up.sin};
}

inline double azimuth_of(Vec3 a) {
  return std::atan2(a.x, a.y) / radians_per_degree;
}
inline double elevation_of(Vec3 a) {
  return std::atan2(a.z, std::hypot(a.x, a.y)) / radians_per_degree;
}

}  // namespace mda
