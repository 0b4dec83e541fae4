#include "render/vbap/vbap_panner.hpp"

#include <algorithm>
#include <array>

#include "render/kernels.hpp"

namespace mda {
namespace {

bool has_extent(const Pose& pose) {
  return pose.aperture > 0 || pose.divergence > 0;
}

}  // namespace

VbapPanner::VbapPanner(const Layout& layout, const Routing& routing, ExtentGrid grid)
    : points_(layout, routing),
      extents_(
          routing.lane_count(),
          [this](Vec3 source, std::span<float> gains) { return pan_point(source, gains); }, grid) {}

/// The mean of the patches that hold the direction. Returns false if there is none.
bool VbapPanner::pan_point(Vec3 source, std::span<float> gains) const noexcept {
  const auto weight = static_cast<float>(points_.add_gains(source, gains));
  if (weight == 0) return false;
  for (float& gain : gains) gain /= weight;
  return true;
}

bool VbapPanner::pan_unscaled(const Pose& pose, std::span<float> gains) const noexcept {
  if (has_extent(pose) && extents_.sum(pose, gains)) return true;
  const Vec3 source = direction(pose.azimuth, pose.elevation);
  if (pan_point(source, gains)) return true;
  points_.add_nearest_gains(source, gains);
  return false;
}

bool VbapPanner::pan(const Pose& pose, std::span<float> gains) const noexcept {
  const bool is_covered = pan_unscaled(pose, gains);
  kernels::normalise(gains);
  return is_covered;
}

// Each step of a pan waits for the one before. Taking a step for all the objects in turn lets the
// processor work on several at once.
bool VbapPanner::pan_all(std::span<const PanRequest> requests) const noexcept {
  std::array<const PanRequest*, PanRequest::most> points;
  std::size_t count = 0;
  // An extent is summed once the next has been found, by when its rows have come.
  std::array<ExtentTable::Sources, 2> found;
  std::size_t latest = 0;
  std::span<float> unsummed;
  for (const PanRequest& request : requests) {
    if (!has_extent(request.pose) || !extents_.find(request.pose, found[1 - latest])) {
      points[count++] = &request;
      continue;
    }
    if (!unsummed.empty()) extents_.sum(found[latest], unsummed);
    latest = 1 - latest;
    unsummed = request.gains;
  }
  if (!unsummed.empty()) extents_.sum(found[latest], unsummed);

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
