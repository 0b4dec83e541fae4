// The geometry of EBU Tech 3388. Angles are in degrees, and azimuth is positive to the LEFT, as in
// ADM. Vectors have the same axes as in MDA.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <span>

#include "render/geometry.hpp"

namespace mda::ear {

struct Polar {
  double azimuth = 0;
  double elevation = 0;
  double distance = 1;
};

inline Vec3 vector_of(Polar p) {
  return p.distance * direction(-p.azimuth, p.elevation);
}

inline Polar polar_of(Vec3 v) {
  return {-azimuth_of(v), elevation_of(v), length(v)};
}

/// The axes of someone who looks in a direction.
struct Basis {
  Vec3 right;
  Vec3 ahead;
  Vec3 up;
};

inline Basis basis_at(double azimuth, double elevation) {
  return {direction(90 - azimuth, 0), direction(-azimuth, elevation),
          direction(-azimuth, elevation + 90)};
}

struct Knot {
  double from;
  double to;
};

/// Linear between the knots, which rise, and constant beyond them.
inline double through(double value, std::initializer_list<Knot> knots) {
  const Knot* low = knots.begin();
  if (value <= low->from) return low->to;
  for (const Knot* high = low + 1; high != knots.end(); low = high++) {
    if (value < high->from)
      return low->to + (value - low->from) / (high->from - low->from) * (high->to - low->to);
  }
  return low->to;
}

/// 6.2: whether the angle is on the arc that runs anticlockwise from `start` to `end`.
inline bool is_on_arc(double angle, double start, double end, double tolerance) {
  if (end < start) end += 360 * std::ceil((start - end) / 360);
  if (end > start + 360) end -= 360 * std::ceil((end - start - 360) / 360);
  angle -= 360 * std::floor((angle - (start - tolerance)) / 360);
  return angle <= end + tolerance;
}

/// Scales to unit power. Gains that are all but zero become zero.
inline void normalize(std::span<double> gains) {
  double power = 0;
  for (const double gain : gains) power += gain * gain;
  const double factor = power > 1e-32 ? 1 / std::sqrt(power) : 0;
  for (double& gain : gains) gain *= factor;
}

}  // namespace mda::ear
