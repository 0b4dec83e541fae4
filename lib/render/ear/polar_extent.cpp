#include "render/ear/polar_extent.hpp"

#include <vector>

namespace mda::ear {
namespace {

constexpr double fade_degrees = 10;
constexpr double ring_degrees = 5;
constexpr int ring_count = 37;

/// At the origin it faces the front, and at a pole it has the azimuth of the front.
Basis basis_towards(Vec3 position) {
  const double distance = length(position);
  if (!(distance >= 1e-10) || std::isinf(distance)) return basis_at(0, 0);
  const Vec3 ahead = (1 / distance) * position;
  const double level = std::sqrt(ahead.x * ahead.x + ahead.y * ahead.y);
  if (level < 1e-5 * radians_per_degree) return basis_at(0, elevation_of(position));
  const Vec3 right = (1 / level) * Vec3{ahead.y, -ahead.x, 0};
  return {right, ahead, cross(right, ahead)};
}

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
  constexpr std::size_t block = kernels::TiledSphere::lane_block;
  sphere_.lanes = (lanes_ + block - 1) / block * block;
  // Three rings, taken in order of azimuth, make tiles that are about as wide as they are high.
  constexpr int rings_in_a_band = 3;
  for (int first = 0; first < ring_count; first += rings_in_a_band) {
    std::vector<Polar> band;
    for (int ring = first; ring < std::min(first + rings_in_a_band, ring_count); ++ring) {
      const double elevation = ring_degrees * ring - 90;
      const int size = std::max(1, static_cast<int>(std::lround(72 * sin_cos(elevation).cos)));
      for (int k = 0; k < size; ++k) band.push_back({360.0 * k / size, elevation});
    }
    std::sort(band.begin(), band.end(), [](Polar a, Polar b) {
      return std::pair(a.azimuth, a.elevation) < std::pair(b.azimuth, b.elevation);
    });
    for (std::size_t i = 0; i < band.size(); i += kernels::Tile::size)
      add_tile(std::span(band).subspan(i, std::min(kernels::Tile::size, band.size() - i)));
  }
}

/// Places that are left over have no gain.
void PolarExtentPanner::add_tile(std::span<const Polar> sources) {
  const std::size_t index = sphere_.tiles.size();
  const std::size_t first_gain = sphere_.gains.size();
  kernels::Tile& tile = sphere_.tiles.emplace_back();
  sphere_.gains.resize(first_gain + sphere_.lanes * kernels::Tile::size);
  Vec3 sum;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const Vec3 source = vector_of(sources[i]);
    tile.x[i] = source.x;
    tile.y[i] = source.y;
    tile.z[i] = source.z;
    sum = sum + source;
    Gains gains{};
    points_.pan(source, gains);
    for (std::size_t lane = 0; lane < lanes_; ++lane)
      sphere_.gains[first_gain + lane * kernels::Tile::size + i] = static_cast<float>(gains[lane]);
  }
  const Vec3 centre = unit(sum);
  sphere_.x[index] = static_cast<float>(centre.x);
  sphere_.y[index] = static_cast<float>(centre.y);
  sphere_.z[index] = static_cast<float>(centre.z);
  constexpr double rounding_margin = 0.1;
  for (const Polar& source : sources) {
    const double angle = std::acos(std::min(dot(centre, vector_of(source)), 1.0));
    tile_radius_ = std::max(tile_radius_, angle / radians_per_degree + rounding_margin);
  }
}

Gains PolarExtentPanner::spread(Vec3 position, double width, double height) const noexcept {
  const Basis basis = basis_towards(position);
  const double radius = std::min(width, height) / 2;
  const double arc = half_arc(std::max(width, height) / 2, radius);
  const double reach = arc + radius + fade_degrees + tile_radius_;
  const kernels::Stadium shape{basis.ahead,
                               height > width ? basis.up : basis.right,
                               sin_cos(arc),
                               reach < 180 ? sin_cos(reach).cos : -2,
                               radius * radians_per_degree,
                               fade_degrees * radians_per_degree};
  Gains gains{};
  kernels::sum_stadium(shape, sphere_, gains.data());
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
