#include "render/extent_table.hpp"

#include <algorithm>

#include "render/kernels.hpp"

namespace mda {
namespace {

constexpr double ring_spacing = 180.0 / (ExtentTable::ring_count - 1);
constexpr int equator = ExtentTable::ring_count / 2;

/// A source exactly on the edge of an extent is within it.
constexpr double edge_tolerance = 1e-7;

/// Stands in for the cosine of a pole's elevation. The aperture's cosine is lowered by a little
/// more than this, so that rounding cannot decide whether a pole on its edge is within it.
constexpr double least_cosine = 1e-14;

int floor_of(double value) {
  constexpr int lift = 1024;  // Truncation floors only what is positive.
  return static_cast<int>(value + lift) - lift;
}

}  // namespace

ExtentTable::ExtentTable(std::size_t lanes, const SourceGains& source_gains, ExtentGrid grid)
    : grid_(grid), stride_(padded_size(lanes)) {
  const auto elevation_of_ring = [](std::size_t ring) {
    return (static_cast<int>(ring) - equator) * ring_spacing;
  };
  double rows = 0;
  for (std::size_t ring = 0; ring < ring_count; ++ring) {
    const SinCos up = sin_cos(elevation_of_ring(ring));
    const double size = 4 * equator * up.cos;
    rings_.size[ring] =
        std::max(1.0, grid == ExtentGrid::dts ? std::floor(size) : std::round(size));
    rings_.sin_elevation[ring] = up.sin;
    rings_.inverse_cos_elevation[ring] = 1 / std::max(up.cos, least_cosine);
    rings_.first_row[ring] = rows;
    rows += rings_.size[ring] + 1;
  }
  counts_.resize(static_cast<std::size_t>(rows));
  sums_.resize(counts_.size() * stride_);

  std::vector<double> running(stride_);
  for (std::size_t ring = 0; ring < ring_count; ++ring) {
    std::fill(running.begin(), running.end(), 0);
    for (int j = 0; j < rings_.size[ring]; ++j) {
      const auto row = static_cast<std::size_t>(rings_.first_row[ring] + j + 1);
      const std::span<float> sum(&sums_[row * stride_], stride_);
      const bool is_rendered =
          source_gains(direction(360.0 * j / rings_.size[ring], elevation_of_ring(ring)), sum);
      counts_[row] = static_cast<std::uint16_t>(counts_[row - 1] + (is_rendered ? 1 : 0));
      for (std::size_t lane = 0; lane < stride_; ++lane)
        sum[lane] = static_cast<float>(running[lane] += sum[lane]);
    }
  }
}

bool ExtentTable::sum(const Pose& pose, std::span<float> gains) const noexcept {
  Sources found;
  if (!find(pose, found)) return false;
  sum(found, gains);
  return true;
}

void ExtentTable::sum(const Sources& found, std::span<float> gains) const noexcept {
  kernels::sum_extent(found, sums_.data(), gains);
}

bool ExtentTable::find(const Pose& pose, Sources& found) const noexcept {
  const bool is_rounded = grid_ == ExtentGrid::dts;
  const double elevation =
      is_rounded ? ring_spacing * floor_of(pose.elevation / ring_spacing + 0.5) : pose.elevation;
  const double height = elevation / ring_spacing + equator;
  const double reach = pose.aperture / ring_spacing + edge_tolerance;
  int lowest = std::max(-floor_of(reach - height), 0);
  int highest = std::min(floor_of(height + reach), 2 * equator);
  // However small the aperture, divergence spreads along the nearest ring (Figure 4.15).
  if (lowest > highest && pose.divergence > 0) lowest = highest = floor_of(height + 0.5);
  if (lowest > highest) return false;

  const SinCos up = sin_cos(elevation);
  const kernels::Cone cone{
      pose.aperture < 180 ? sin_cos(pose.aperture).cos - 10 * least_cosine : -2,
      up.sin,
      1 / std::max(up.cos, least_cosine),
      (pose.azimuth < 0 ? pose.azimuth + 360 : pose.azimuth) * radians_per_degree,
      pose.divergence * radians_per_degree,
      is_rounded ? 0.5 : edge_tolerance};
  found.first_ring = lowest;
  found.end_ring = highest + 1;
  kernels::find_extent(cone, rings_, found);
  const Runs& runs = found.runs;
  for (int ring = lowest; ring <= highest; ++ring) {
    __builtin_prefetch(&sums_[runs.begin[ring] * stride_]);
    __builtin_prefetch(&sums_[runs.end[ring] * stride_]);
  }
  int sources = 0;
  for (int ring = highest; ring >= lowest && sources < 2; --ring) {
    sources +=
        counts_[runs.end[ring]] - counts_[runs.begin[ring]] + counts_[runs.wrapped_end[ring]];
  }
  return sources >= 2;
}

}  // namespace mda
