#include "render/ear/point_panner.hpp"

#include <numbers>
#include <optional>
#include <set>

namespace mda::ear {
namespace {

using Facet = std::vector<std::size_t>;

/// The facets of the convex hull, each with all the points that lie in its plane.
std::set<Facet> hull_facets(std::span<const Vec3> points) {
  constexpr double tolerance = 1e-5;
  std::set<Facet> facets;
  for (std::size_t a = 0; a < points.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      for (std::size_t c = 0; c < b; ++c) {
        const Vec3 normal = unit(cross(points[b] - points[a], points[c] - points[a]));
        Facet facet;
        bool above = false;
        bool below = false;
        for (std::size_t i = 0; i < points.size() && !(above && below); ++i) {
          const double height = dot(normal, points[i] - points[a]);
          above = above || height > tolerance;
          below = below || height < -tolerance;
          if (std::abs(height) <= tolerance) facet.push_back(i);
        }
        if (above != below) facets.insert(facet);
      }
    }
  }
  return facets;
}

/// The root between 0 and 1. The square's coefficient is often zero, or rounding noise.
std::optional<double> unit_root(const std::array<Vec3, 3>& quadratic, Vec3 direction) {
  constexpr double slack = 1e-10;
  const double c = dot(quadratic[0], direction);
  const double b = dot(quadratic[1], direction);
  const double a = dot(quadratic[2], direction);
  const double discriminant = b * b - 4 * a * c;
  if (discriminant < -4 * a * a * slack * slack) return std::nullopt;
  const double q = -(b + std::copysign(std::sqrt(std::max(discriminant, 0.0)), b)) / 2;
  if (q == 0) return c == 0 ? std::optional(0.0) : std::nullopt;
  for (const double root : {c / q, a != 0 ? q / a : -1}) {
    if (root >= -slack && root <= 1 + slack) return std::clamp(root, 0.0, 1.0);
  }
  return std::nullopt;
}

}  // namespace

PointPanner::PointPanner(const Layout& layout) {
  std::vector<Speaker> speakers = speakers_of(layout);
  size_ = speakers.size();
  std::vector<std::size_t> panned;
  for (std::size_t i = 0; i < size_; ++i) {
    if (!speakers[i].is_lfe) panned.push_back(i);
  }
  if (panned.size() == 1) {
    fold_ = Fold::mono;
    folded_outputs_[0] = panned[0];
  } else if (panned.size() == 2) {
    // 6.1.2.4: stereo is folded down from the nominal 0+5+0, wherever its loudspeakers stand.
    fold_ = Fold::stereo;
    folded_outputs_ = {panned[0], panned[1]};
    if (speakers[panned[0]].nominal.azimuth < 0) std::swap(folded_outputs_[0], folded_outputs_[1]);
    speakers.clear();
    for (const double azimuth : {30, -30, 0, 110, -110})
      speakers.push_back({"", {azimuth}, {azimuth}});
  }
  if (fold_ != Fold::mono) build(std::move(speakers));
}

// 6.1.3.1
void PointPanner::build(std::vector<Speaker> speakers) {
  bool is_top_covered = false;
  for (std::size_t i = 0; i < speakers.size(); ++i) {
    Speaker& speaker = speakers[i];
    if (speaker.is_lfe) continue;
    // A screen loudspeaker may stand on either side of M±030.
    if (speaker.name.ends_with("SC") && std::abs(speaker.real.azimuth) > 30)
      speaker.nominal.azimuth = std::copysign(45, speaker.nominal.azimuth);
    is_top_covered = is_top_covered || speaker.name == "T+000" || speaker.name == "UH+180";
    vertices_.push_back({vector_of(speaker.nominal), vector_of(speaker.real), {i}});
  }
  for (const double side : {-1, 1}) add_layer(speakers, side);
  const std::size_t first_pole = vertices_.size();
  vertices_.push_back({{0, 0, -1}, {0, 0, -1}, {}, true});
  if (!is_top_covered) vertices_.push_back({{0, 0, 1}, {0, 0, 1}, {}, true});

  std::vector<Vec3> points;
  points.reserve(vertices_.size());
  for (const Vertex& vertex : vertices_) points.push_back(vertex.nominal);
  std::array<std::set<std::size_t>, 2> rims;
  for (const Facet& facet : hull_facets(points)) {
    if (facet.back() < first_pole) {
      add_facet(facet);
      continue;
    }
    for (const std::size_t corner : facet) {
      if (corner < first_pole) rims[facet.back() - first_pole].insert(corner);
    }
  }
  for (std::size_t pole = first_pole; pole < vertices_.size(); ++pole)
    add_polygon(pole, {rims[pole - first_pole].begin(), rims[pole - first_pole].end()});

  std::vector<DirectionGrid::Region> regions;
  regions.reserve(quads_.size() + triangles_.size());
  for (const Quad& quad : quads_) regions.emplace_back(quad.inward);
  for (const Triangle& triangle : triangles_) regions.emplace_back(triangle.inverse);
  grid_ = DirectionGrid(regions);
}

/// Virtual loudspeakers above (`side` 1) or below the middle layer, where that has no real ones.
void PointPanner::add_layer(std::span<const Speaker> speakers, double side) {
  double reach = 0;
  double elevation_sum = 0;
  int count = 0;
  for (const Speaker& speaker : speakers) {
    const double height = side * speaker.nominal.elevation;
    if (speaker.is_lfe || height <= 10 || height > 70) continue;
    reach = std::max(reach, std::abs(speaker.nominal.azimuth) + 40);
    elevation_sum += speaker.real.elevation;
    ++count;
  }
  const double elevation = count != 0 ? elevation_sum / count : 30 * side;
  for (std::size_t i = 0; i < speakers.size(); ++i) {
    const Speaker& speaker = speakers[i];
    if (speaker.is_lfe || std::abs(speaker.nominal.elevation) > 10 ||
        std::abs(speaker.nominal.azimuth) < reach - 1e-5) {
      continue;
    }
    vertices_.push_back({vector_of({speaker.nominal.azimuth, 30 * side}),
                         vector_of({speaker.real.azimuth, elevation}),
                         {i}});
  }
}

void PointPanner::add_triangle(std::size_t a, std::size_t b, std::size_t c) {
  const Vec3 p = vertices_[a].real;
  const Vec3 q = vertices_[b].real;
  const Vec3 r = vertices_[c].real;
  const double volume = dot(p, cross(q, r));
  if (std::abs(volume) < 1e-9) return;
  const double k = 1 / volume;
  triangles_.push_back({{a, b, c}, {k * cross(q, r), k * cross(r, p), k * cross(p, q)}});
}

void PointPanner::add_facet(std::vector<std::size_t> corners) {
  Vec3 centre;
  for (const std::size_t corner : corners) centre = centre + vertices_[corner].nominal;
  const Vec3 across = cross(centre, vertices_[corners[0]].nominal);
  const Vec3 along = cross(across, unit(centre));
  const auto angle = [&](std::size_t corner) {
    return std::atan2(dot(vertices_[corner].nominal, across),
                      dot(vertices_[corner].nominal, along));
  };
  std::sort(corners.begin(), corners.end(),
            [&](std::size_t a, std::size_t b) { return angle(a) < angle(b); });
  if (corners.size() != 4) {
    for (std::size_t i = 2; i < corners.size(); ++i)
      add_triangle(corners[0], corners[i - 1], corners[i]);
    return;
  }
  // 6.1.2.3
  Quad quad{};
  const auto at = [&](std::size_t i) { return vertices_[corners[i % 4]].real; };
  for (std::size_t i = 0; i < 4; ++i) {
    quad.corners[i] = corners[i];
    quad.inward[i] = cross(at(i), at(i + 1));
  }
  for (std::size_t i = 0; i < 2; ++i) {
    const Vec3 bottom = at(i + 1) - at(i);
    const Vec3 top = at(i + 2) - at(i + 3);
    quad.quadratics[i] = {cross(at(i), at(i + 3)), cross(at(i), top) + cross(bottom, at(i + 3)),
                          cross(bottom, top)};
  }
  quads_.push_back(quad);
}

// 6.1.2.2
void PointPanner::add_polygon(std::size_t pole, std::vector<std::size_t> rim) {
  std::sort(rim.begin(), rim.end(), [this](std::size_t a, std::size_t b) {
    return azimuth_of(vertices_[a].nominal) < azimuth_of(vertices_[b].nominal);
  });
  for (std::size_t i = 0; i < rim.size(); ++i) {
    vertices_[pole].outputs.push_back(vertices_[rim[i]].outputs[0]);
    add_triangle(pole, rim[i], rim[(i + 1) % rim.size()]);
  }
}

void PointPanner::feed(std::size_t vertex, double gain, std::span<double> gains) const noexcept {
  const std::vector<std::size_t>& outputs = vertices_[vertex].outputs;
  if (vertices_[vertex].is_pole) gain /= std::sqrt(static_cast<double>(outputs.size()));
  for (const std::size_t output : outputs) gains[output] += gain;
}

bool PointPanner::pan_in(const Quad& quad, Vec3 direction, std::span<double> gains) const noexcept {
  const std::optional<double> x = unit_root(quad.quadratics[0], direction);
  const std::optional<double> y = unit_root(quad.quadratics[1], direction);
  if (!x || !y) return false;
  const double shares[] = {(1 - *x) * (1 - *y), *x * (1 - *y), *x * *y, (1 - *x) * *y};
  Vec3 velocity;
  for (std::size_t i = 0; i < 4; ++i)
    velocity = velocity + shares[i] * vertices_[quad.corners[i]].real;
  if (dot(velocity, direction) <= 0) return false;
  for (std::size_t i = 0; i < 4; ++i) feed(quad.corners[i], shares[i], gains);
  return true;
}

/// Adds gains that are not yet normalised.
void PointPanner::pan_on_hull(Vec3 direction, std::span<double> gains) const noexcept {
  const auto is_inside = [direction](const auto& normals) {
    double least = 0;
    for (const Vec3& normal : normals) least = std::min(least, dot(normal, direction));
    return least >= -1e-11;
  };
  for (const std::uint32_t region : grid_.candidates(direction)) {
    if (region < quads_.size()) {
      if (is_inside(quads_[region].inward) && pan_in(quads_[region], direction, gains)) return;
      continue;
    }
    const Triangle& triangle = triangles_[region - quads_.size()];
    if (!is_inside(triangle.inverse)) continue;
    for (std::size_t i = 0; i < 3; ++i)
      feed(triangle.corners[i], std::max(dot(triangle.inverse[i], direction), 0.0), gains);
    return;
  }
  // Loudspeakers that were moved far can make a quad concave, or leave a hole.
  for (const Quad& quad : quads_) {
    if (pan_in(quad, direction, gains)) return;
  }
  std::size_t nearest = 0;
  for (std::size_t i = 1; i < vertices_.size() && !vertices_[i].is_pole; ++i) {
    if (dot(vertices_[i].real, direction) > dot(vertices_[nearest].real, direction)) nearest = i;
  }
  feed(nearest, 1, gains);
}

void PointPanner::pan(Vec3 direction, std::span<double> gains) const noexcept {
  gains = gains.first(size_);
  std::fill(gains.begin(), gains.end(), 0.0);
  const double distance = length(direction);
  direction =
      distance > 1e-100 && std::isfinite(distance) ? (1 / distance) * direction : Vec3{0, 1, 0};
  if (fold_ == Fold::mono) {
    gains[folded_outputs_[0]] = 1;
  } else if (fold_ == Fold::stereo) {
    std::array<double, 5> five{};
    pan_on_hull(direction, five);
    const double front = std::max({five[0], five[1], five[2]});
    const double rear = std::max(five[3], five[4]);
    std::array<double, 2> pair{};
    for (std::size_t i = 0; i < 2; ++i)
      pair[i] = five[i] + five[2] * std::numbers::inv_sqrt3 + five[3 + i] / std::numbers::sqrt2;
    normalize(pair);
    const double level = std::exp2(-0.5 * rear / (front + rear));
    for (std::size_t i = 0; i < 2; ++i) gains[folded_outputs_[i]] = level * pair[i];
  } else {
    pan_on_hull(direction, gains);
    normalize(gains);
  }
}

}  // namespace mda::ear
