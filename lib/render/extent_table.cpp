#include "render/extent_table.hpp"

#include <algorithm>

#include "render/kernels.hpp"

namespace mda {
namespace {

constexpr double ring_spacing = 180.0 / (ExtentTable::ring_count - 1);
constexpr int equator = ExtentTable::ring_count / 2;
constexpr double turn = 2 * std::numbers::pi;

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

ExtentTable::ExtentTable(std::size_t lanes, const SourceGains& source_gains)
    : stride_(padded_size(lanes)) {
  std::size_t rows = 0;
  for (std::size_t ring = 0; ring < ring_count; ++ring) {
    const SinCos up = sin_cos((static_cast<int>(ring) - equator) * ring_spacing);
    sizes_[ring] = std::max(1, static_cast<int>(std::lround(4 * equator * up.cos)));
    rings_.sin_elevation[ring] = up.sin;
    rings_.inverse_cos_elevation[ring] = 1 / std::max(up.cos, least_cosine);
    rings_.sources_per_radian[ring] = sizes_[ring] / turn;
    first_rows_[ring] = static_cast<std::uint32_t>(rows);
    rows += sizes_[ring] + 1;
  }
  sums_.resize(rows * stride_);
  counts_.resize(rows);

  std::vector<double> running(stride_);
  for (std::size_t ring = 0; ring < ring_count; ++ring) {
    std::fill(running.begin(), running.end(), 0);
    for (int j = 0; j < sizes_[ring]; ++j) {
      const std::size_t row = first_rows_[ring] + j + 1;
      const std::span<float> sum(&sums_[row * stride_], stride_);
      const Vec3 source =
          direction(360.0 * j / sizes_[ring], (static_cast<int>(ring) - equator) * ring_spacing);
      counts_[row] =
          static_cast<std::uint16_t>(counts_[row - 1] + (source_gains(source, sum) ? 1 : 0));
      for (std::size_t lane = 0; lane < stride_; ++lane)
        sum[lane] = static_cast<float>(running[lane] += sum[lane]);
    }
  }
}

std::size_t ExtentTable::sum(const Pose& pose, std::span<float> gains) const noexcept {
  const double height = pose.elevation / ring_spacing + equator;
  const double reach = pose.aperture / ring_spacing + edge_tolerance;
  int lowest = std::max(-floor_of(reach - height), 0);
  int highest = std::min(floor_of(height + reach), 2 * equator);
  // However small the aperture, divergence spreads along the nearest ring (Figure 4.15).
  if (lowest > highest && pose.divergence > 0) lowest = highest = floor_of(height + 0.5);
  if (lowest > highest) return 0;

  // How far round each ring the aperture reaches, and so the extent, in sources.
  const SinCos up = sin_cos(pose.elevation);
  const kernels::Cone cone{
      pose.aperture < 180 ? sin_cos(pose.aperture).cos - 10 * least_cosine : -2, up.sin,
      1 / std::max(up.cos, least_cosine), pose.divergence * radians_per_degree};
  Rings::Column half_widths;
  kernels::ring_half_widths(cone, rings_, lowest, highest + 1, half_widths.data());

  std::array<Run, 2 * ring_count> runs;
  std::size_t run_count = 0;
  std::size_t sources = 0;
  const double azimuth =
      (pose.azimuth < 0 ? pose.azimuth + 360 : pose.azimuth) * radians_per_degree;
  for (int ring = lowest; ring <= highest; ++ring) {
    const int size = sizes_[ring];
    const double centre = azimuth * rings_.sources_per_radian[ring];
    const double half_width = half_widths[ring] + edge_tolerance;
    int begin = -floor_of(half_width - centre);
    const int count = std::min(floor_of(centre + half_width) + 1 - begin, size);
    begin += begin < 0 ? size : 0;
    const auto add_run = [&](int from, int to) {
      const Run run{first_rows_[ring] + from, first_rows_[ring] + to};
      runs[run_count++] = run;
      sources += counts_[run.end] - counts_[run.begin];
    };
    add_run(begin, std::min(begin + count, size));
    if (begin + count > size) add_run(0, begin + count - size);
  }
  kernels::sum_runs(sums_.data(), stride_, {runs.data(), run_count}, gains.data());
  return sources;
}

}  // namespace mda
