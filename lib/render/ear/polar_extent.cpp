#include "render/ear/polar_extent.hpp"

#include "render/kernels.hpp"

namespace mda::ear {
namespace {

constexpr double fade_degrees = 10;
constexpr double ring_degrees = 5;

}  // namespace

double extent_at_distance(double extent, double distance) {
  if (std::abs(distance - 1) < 1e-12) return extent;
  const double size = 0.2 + 0.8 * extent / 360;
  const double at_one = 4 * std::atan2(size, 1) / radians_per_degree;
  const double here = 4 * std::atan2(size, distance) / radians_per_degree;
  return through(here, {{0, 0}, {at_one, extent}, {360, 360}});
}

double half_arc(double half_length, double radius) {
  // Past a half circle the arc grows faster, so that at 360° its round ends overlap fully.
  const double stretched = through(half_length, {{0, 0}, {90, 90}, {180, 180 + radius}});
  return through(radius, {{45, stretched}, {90, half_length}}) - radius;
}

PolarExtentPanner::PolarExtentPanner(const PointPanner& points)
    : points_(points), lanes_(points.size()) {
  constexpr std::size_t block = kernels::direction_block;
  std::size_t count = 0;
  for (std::size_t ring = 0; ring + 1 < ring_starts_.size(); ++ring) {
    const double elevation = ring_degrees * static_cast<double>(ring) - 90;
    const int size = std::max(1, static_cast<int>(std::lround(72 * sin_cos(elevation).cos)));
    for (int k = 0; k < size; ++k, ++count) {
      if (count % block == 0) blocks_.resize(blocks_.size() + (3 + lanes_) * block);
      const Vec3 source = vector_of({360.0 * k / size, elevation});
      std::array<double, 3 + max_speakers> column{source.x, source.y, source.z};
      points.pan(source, std::span(column).subspan(3));
      double* first = &blocks_[count / block * (3 + lanes_) * block + count % block];
      for (std::size_t row = 0; row < 3 + lanes_; ++row) first[row * block] = column[row];
    }
    ring_starts_[ring + 1] = count;
  }
}

Gains PolarExtentPanner::spread(Vec3 position, double width, double height) const noexcept {
  constexpr std::size_t block = kernels::direction_block;
  Polar centre = length(position) < 1e-10 ? Polar{} : polar_of(position);
  if (std::abs(centre.elevation) > 90 - 1e-5) centre.azimuth = 0;
  const Basis basis = basis_at(centre.azimuth, centre.elevation);
  const double radius = std::min(width, height) / 2;
  const double arc = half_arc(std::max(width, height) / 2, radius);
  const double reach = arc + radius + fade_degrees;
  const kernels::Stadium shape{basis.ahead,
                               height > width ? basis.up : basis.right,
                               sin_cos(arc),
                               reach < 180 ? sin_cos(reach).cos : -2,
                               radius * radians_per_degree,
                               fade_degrees * radians_per_degree};
  const auto start_of_ring_above = [this](double elevation) {
    return ring_starts_[static_cast<std::size_t>(
        std::clamp((elevation + 90) / ring_degrees + 1, 0.0, 37.0))];
  };
  const std::size_t first = start_of_ring_above(centre.elevation - reach) / block;
  const std::size_t end = (start_of_ring_above(centre.elevation + reach) + block - 1) / block;
  Gains gains{};
  kernels::sum_stadium(shape, &blocks_[first * (3 + lanes_) * block], end - first,
                       std::span(gains).first(lanes_));
  normalize(std::span(gains).first(lanes_));
  return gains;
}

Gains PolarExtentPanner::pan_flat(Vec3 position, double width, double height) const noexcept {
  // The grid cannot show a shape under 5°, so small ones are a blend of that and a point.
  const double share = std::min(std::max(width, height) / 10, 1.0);
  Gains point{};
  if (share < 1 - 1e-10) points_.pan(position, point);
  if (share <= 1e-10) return point;
  Gains gains = spread(position, std::max(width, 5.0), std::max(height, 5.0));
  for (std::size_t i = 0; i < lanes_ && share < 1; ++i)
    gains[i] = std::sqrt((1 - share) * point[i] * point[i] + share * gains[i] * gains[i]);
  return gains;
}

Gains PolarExtentPanner::pan(Vec3 position, Size size) const noexcept {
  const auto at = [&](double distance) {
    return pan_flat(position, extent_at_distance(size.width, distance),
                    extent_at_distance(size.height, distance));
  };
  const double distance = length(position);
  if (size.depth == 0) return at(distance);
  Gains gains = at(distance + size.depth / 2);
  const Gains near = at(std::max(distance - size.depth / 2, 0.0));
  for (std::size_t i = 0; i < lanes_; ++i)
    gains[i] = std::sqrt((gains[i] * gains[i] + near[i] * near[i]) / 2);
  return gains;
}

}  // namespace mda::ear
