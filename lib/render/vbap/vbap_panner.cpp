#include "render/vbap/vbap_panner.hpp"

#include <algorithm>

#include "render/kernels.hpp"

namespace mda {

VbapPanner::VbapPanner(const Layout& layout, const Routing& routing)
    : points_(layout, routing),
      extents_(routing.lane_count(), [this](Vec3 source, std::span<float> gains) {
        const auto weight = static_cast<float>(points_.add_gains(source, gains));
        if (weight == 0) return false;
        for (float& gain : gains) gain /= weight;
        return true;
      }) {}

bool VbapPanner::pan(const Pose& pose, std::span<float> gains) const noexcept {
  if (pose.aperture > 0 || pose.divergence > 0) {
    if (extents_.sum(pose, gains)) {
      kernels::normalise(gains);
      return true;
    }
    std::fill(gains.begin(), gains.end(), 0.0F);
  }
  const Vec3 source = direction(pose.azimuth, pose.elevation);
  const bool is_covered = points_.add_gains(source, gains) > 0;
  if (!is_covered) points_.add_nearest_gains(source, gains);
  kernels::normalise(gains);
  return is_covered;
}

}  // namespace mda
