#include "render/vbap/vbap_panner.hpp"

#include <algorithm>
#include <array>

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

bool VbapPanner::pan_extent(const Pose& pose, std::span<float> gains) const noexcept {
  if (!(pose.aperture > 0 || pose.divergence > 0)) return false;
  if (extents_.sum(pose, gains)) return true;
  std::fill(gains.begin(), gains.end(), 0.0F);
  return false;
}

bool VbapPanner::pan(const Pose& pose, std::span<float> gains) const noexcept {
  bool is_covered = true;
  if (!pan_extent(pose, gains)) {
    const Vec3 source = direction(pose.azimuth, pose.elevation);
    is_covered = points_.add_gains(source, gains) > 0;
    if (!is_covered) points_.add_nearest_gains(source, gains);
  }
  kernels::normalise(gains);
  return is_covered;
}

// Each step of a pan waits for the one before. Taking a step for all the objects in turn lets the
// processor work on several at once.
bool VbapPanner::pan_all(std::span<const PanRequest> requests) const noexcept {
  std::array<const PanRequest*, PanRequest::most> points;
  std::size_t count = 0;
  for (const PanRequest& request : requests) {
    if (!pan_extent(request.pose, request.gains)) points[count++] = &request;
  }
  std::array<Vec3, PanRequest::most> sources;
  for (std::size_t i = 0; i < count; ++i)
    sources[i] = direction(points[i]->pose.azimuth, points[i]->pose.elevation);
  std::array<PointPanner::Patches, PanRequest::most> patches;
  for (std::size_t i = 0; i < count; ++i) patches[i] = points_.patches_near(sources[i]);
  bool is_covered = true;
  for (std::size_t i = 0; i < count; ++i) {
    if (points_.add_gains(sources[i], patches[i], points[i]->gains) > 0) continue;
    points_.add_nearest_gains(sources[i], points[i]->gains);
    is_covered = false;
  }
  for (const PanRequest& request : requests) kernels::normalise(request.gains);
  return is_covered;
}

}  // namespace mda
