#include "render/ear/polar_extent.hpp"

namespace mda::ear {
namespace {

constexpr double fade_degrees = 10;
constexpr double ring_degrees = 5;

/// Good to 2e-8 radians (Abramowitz and Stegun, 4.4.46), and several times faster than acos.
double arc_degrees(double cosine) {
  const double x = std::min(std::abs(cosine), 1.0);
  const double x2 = x * x;
  const double low = 1.5707963050 - 0.2145988016 * x + x2 * (0.0889789874 - 0.0501743046 * x);
  const double high = 0.0308918810 - 0.0170881256 * x + x2 * (0.0066700901 - 0.0012624911 * x);
  const double acute = (low + x2 * x2 * high) * std::sqrt(1 - x) * (1 / radians_per_degree);
  return cosine < 0 ? 180 - acute : acute;
}

double cosine_of_reach(double degrees) {
  return degrees < 180 ? sin_cos(degrees).cos : -2;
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

/// The polar weighting function.
class PolarExtentPanner::Shape {
 public:
  Shape(Polar centre, double width, double height)
      : basis(basis_at(centre.azimuth, centre.elevation)),
        radius(std::min(width, height) / 2),
        arc(half_arc(std::max(width, height) / 2, radius)),
        reach(arc + radius + fade_degrees),
        cos_radius(cosine_of_reach(radius)),
        cos_reach(cosine_of_reach(reach)),
        cos_faded_(cosine_of_reach(radius + fade_degrees)),
        end_(sin_cos(arc)) {
    if (height > width) std::swap(basis.right, basis.up);
  }

  /// `ahead` is the cosine of the angle between the direction and the centre.
  [[nodiscard]] double weight(Vec3 direction, double ahead) const {
    double cosine = ahead;
    if (arc != 0) {
      const double aside = std::abs(dot(direction, basis.right));
      const bool is_beside_arc = aside * end_.cos < ahead * end_.sin || (arc > 90 && ahead > 0);
      cosine = is_beside_arc ? std::sqrt(aside * aside + ahead * ahead)
                             : aside * end_.sin + ahead * end_.cos;
      if (cosine <= cos_faded_) return 0;
      if (cosine >= cos_radius) return 1;
    }
    return std::max(1 - (arc_degrees(cosine) - radius) * (1 / fade_degrees), 0.0);
  }

  Basis basis;
  double radius;
  double arc;
  double reach;  ///< Nothing further than this from the centre has any weight.
  double cos_radius;
  double cos_reach;

 private:
  double cos_faded_;
  SinCos end_;
};

PolarExtentPanner::PolarExtentPanner(const PointPanner& points)
    : points_(points), lanes_(points.size()), sums_(lanes_), starts_{0} {
  for (std::size_t i = 0; i < rings_.size(); ++i) {
    const double elevation = ring_degrees * static_cast<double>(i) - 90;
    const int size = std::max(1, static_cast<int>(std::lround(72 * sin_cos(elevation).cos)));
    rings_[i] = {static_cast<int>(directions_.size()), size};
    for (int k = 0; k < size; ++k) {
      Gains gains{};
      points.pan(directions_.emplace_back(vector_of({360.0 * k / size, elevation})), gains);
      for (std::size_t lane = 0; lane < lanes_; ++lane) {
        sums_.push_back(sums_[sums_.size() - lanes_] + gains[lane]);
        if (gains[lane] > 1e-12) shares_.emplace_back(lane, gains[lane]);
      }
      starts_.push_back(shares_.size());
    }
  }
}

/// Walks both ways round the ring, away from the shape's azimuth, and stops when out of reach.
void PolarExtentPanner::add_ring(Ring ring, double azimuth, const Shape& shape,
                                 Gains& gains) const noexcept {
  const auto wrapped = [ring](int k) {
    return ring.first + (k < 0 ? k + ring.size : k >= ring.size ? k - ring.size : k);
  };
  const double centre = (azimuth < 0 ? azimuth + 360 : azimuth) / 360 * ring.size;
  const int below = std::min(static_cast<int>(centre), ring.size - 1);
  const int highest = std::min(static_cast<int>(centre + ring.size / 2.0), below + ring.size);
  const auto walk = [&](int k, int step, int stop) {
    while (k != stop && dot(directions_[wrapped(k)], shape.basis.ahead) >= shape.cos_radius)
      k += step;
    const int first_outside = k;
    for (; k != stop; k += step) {
      const auto index = static_cast<std::size_t>(wrapped(k));
      const double ahead = dot(directions_[index], shape.basis.ahead);
      if (ahead <= shape.cos_reach) break;
      const double weight = shape.weight(directions_[index], ahead);
      for (std::size_t i = starts_[index]; i < starts_[index + 1]; ++i)
        gains[shares_[i].first] += weight * shares_[i].second;
    }
    return first_outside;
  };
  const int begin = walk(below, -1, highest - ring.size) + 1;
  const int count = walk(below + 1, 1, highest + 1) - begin;
  const auto add_run = [&](int from, int to) {
    const double* low = &sums_[from * lanes_];
    const double* high = &sums_[to * lanes_];
    for (std::size_t lane = 0; lane < lanes_; ++lane) gains[lane] += high[lane] - low[lane];
  };
  if (count == 0) return;
  const int from = wrapped(begin);
  const int end = ring.first + ring.size;
  add_run(from, std::min(from + count, end));
  if (from + count > end) add_run(ring.first, from + count - ring.size);
}

Gains PolarExtentPanner::spread(Vec3 position, double width, double height) const noexcept {
  Polar centre = length(position) < 1e-10 ? Polar{} : polar_of(position);
  if (std::abs(centre.elevation) > 90 - 1e-5) centre.azimuth = 0;
  const Shape shape(centre, width, height);
  Gains gains{};
  for (std::size_t i = 0; i < rings_.size(); ++i) {
    if (std::abs(ring_degrees * static_cast<double>(i) - 90 - centre.elevation) < shape.reach)
      add_ring(rings_[i], centre.azimuth, shape, gains);
  }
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
