// The polar extent panner (EBU Tech 3388, 7.3.7.1 and 7.3.7.2).
#pragma once

#include <span>

#include "render/ear/parameters.hpp"
#include "render/ear/point_panner.hpp"
#include "render/kernels.hpp"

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
  void add_tile(std::span<const Polar> sources);
  [[nodiscard]] Gains pan_flat(Vec3 position, double width, double height) const noexcept;
  [[nodiscard]] Gains spread(Vec3 position, double width, double height) const noexcept;

  const PointPanner& points_;
  std::size_t lanes_;
  kernels::TiledSphere sphere_;
  double tile_radius_ = 0;  ///< Of the widest, in degrees.
};

}  // namespace mda::ear
