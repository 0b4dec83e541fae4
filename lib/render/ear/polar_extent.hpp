// The polar extent panner (EBU Tech 3388, 7.3.7.1 and 7.3.7.2).
#pragma once

#include <array>
#include <vector>

#include "render/ear/parameters.hpp"
#include "render/ear/point_panner.hpp"

namespace mda::ear {

/// The extent modification function: nearer than 1, a source grows, up to 360° at the centre.
[[nodiscard]] double extent_at_distance(double extent, double distance);

/// A shape is all that lies within `radius` of an arc through its centre. This is half of that
/// arc, for a shape whose longer side is twice `half_length`.
[[nodiscard]] double half_arc(double half_length, double radius);

class PolarExtentPanner {
 public:
  /// The point panner must outlive this one.
  explicit PolarExtentPanner(const PointPanner& points);

  [[nodiscard]] Gains pan(Vec3 position, Size size) const noexcept;

 private:
  struct Ring {
    int first = 0;
    int size = 0;
  };
  class Shape;

  [[nodiscard]] Gains pan_flat(Vec3 position, double width, double height) const noexcept;
  [[nodiscard]] Gains spread(Vec3 position, double width, double height) const noexcept;
  void add_ring(Ring ring, double azimuth, const Shape& shape, Gains& gains) const noexcept;

  const PointPanner& points_;
  std::size_t lanes_;
  std::array<Ring, 37> rings_;
  std::vector<Vec3> directions_;
  /// Row k is the sum of the gains of the directions before k, so a run of them costs two rows.
  std::vector<double> sums_;
  /// The gains of direction k that are not zero are `shares_` from starts_[k] to starts_[k + 1].
  std::vector<std::pair<std::size_t, double>> shares_;
  std::vector<std::size_t> starts_;
};

}  // namespace mda::ear
