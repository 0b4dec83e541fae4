// The panning of 5.3.2: an extent if it holds at least two virtual sources, and otherwise a point.
#pragma once

#include "render/extent_table.hpp"
#include "render/panner.hpp"
#include "render/vbap/point_panner.hpp"

namespace mda {

class VbapPanner : public Panner {
 public:
  /// The layout must have its patches.
  VbapPanner(const Layout& layout, const Routing& routing, ExtentGrid grid = ExtentGrid::standard);

  bool pan(const Pose& pose, std::span<float> gains) const noexcept override;
  [[nodiscard]] bool pan_all(std::span<const PanRequest> requests) const noexcept override;

  /// As pan(), but not scaled to unit power. An extent then weighs as much as all its sources.
  bool pan_unscaled(const Pose& pose, std::span<float> gains) const noexcept;

 private:
  bool pan_point(Vec3 source, std::span<float> gains) const noexcept;

  PointPanner points_;
  ExtentTable extents_;
};

}  // namespace mda
