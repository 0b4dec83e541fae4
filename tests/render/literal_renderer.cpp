#include "render/literal_renderer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mda::test {
namespace {

using Point = std::array<double, 3>;

constexpr double degree = std::numbers::pi / 180;
constexpr double tolerance = 1e-6;
constexpr int elevation_divs = 64;

Point to_cartesian(double azimuth, double elevation) {
  return {std::sin(azimuth * degree) * std::cos(elevation * degree),
          std::cos(azimuth * degree) * std::cos(elevation * degree), std::sin(elevation * degree)};
}

double determinant(const Point& a, const Point& b, const Point& c) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

double angle_between(const Point& a, const Point& b) {
  return std::acos(std::clamp(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], -1.0, 1.0)) / degree;
}

}  // namespace

LiteralRenderer::LiteralRenderer(const Layout& layout) : config_(layout) {
  for (const Loudspeaker& speaker : layout.loudspeakers)
    positions_.push_back(to_cartesian(speaker.azimuth.value, speaker.elevation.value));
  if (config_.patches.empty()) compute_patches();
  compute_virtual_sources();
}

// 5.2.4. A point is on the origin's side of a patch's plane if its coefficients sum to at most 1.
void LiteralRenderer::compute_patches() {
  std::vector<std::size_t> normal;
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    if (!config_.loudspeakers[i].is_lfe) normal.push_back(i);
  }
  for (const std::size_t a : normal) {
    for (const std::size_t b : normal) {
      for (const std::size_t c : normal) {
        if (a >= b || b >= c ||
            std::abs(determinant(positions_[a], positions_[b], positions_[c])) < tolerance)
          continue;
        const auto is_inside = [&](std::size_t other) {
          const Point coefs = render_patch({a, b, c}, positions_[other]);
          return coefs[0] + coefs[1] + coefs[2] <= 1 + tolerance;
        };
        if (std::all_of(normal.begin(), normal.end(), is_inside))
          config_.patches.push_back({a, b, c});
      }
    }
  }
}

// 5.2.5
void LiteralRenderer::compute_virtual_sources() {
  for (int i = -elevation_divs / 2; i <= elevation_divs / 2; ++i) {
    const double elevation = i * 180.0 / elevation_divs;
    const int n =
        std::abs(i) == elevation_divs / 2
            ? 1
            : static_cast<int>(std::round(2 * elevation_divs * std::cos(elevation * degree)));
    for (int j = 0; j < n; ++j) {
      VirtualSource source{360.0 * j / n, elevation, std::vector<double>(positions_.size())};
      if (render_point_source(source.azimuth, elevation, source.gains) > 0)
        virtual_sources_.push_back(source);
    }
  }
}

// 5.3.3, by Cramer's rule.
Point LiteralRenderer::render_patch(const std::array<std::size_t, 3>& patch,
                                    const Point& source) const {
  const Point& a = positions_[patch[0]];
  const Point& b = positions_[patch[1]];
  const Point& c = positions_[patch[2]];
  const double whole = determinant(a, b, c);
  if (std::abs(whole) < 1e-9) return {-1, -1, -1};
  return {determinant(source, b, c) / whole, determinant(a, source, c) / whole,
          determinant(a, b, source) / whole};
}

// 5.3.4
double LiteralRenderer::render_point_source(double azimuth, double elevation,
                                            std::vector<double>& gains) const {
  double count = 0;
  for (const auto& patch : config_.patches) {
    const Point coefs = render_patch(patch, to_cartesian(azimuth, elevation));
    if (*std::min_element(coefs.begin(), coefs.end()) < -tolerance) continue;
    const bool is_on_edge =
        std::count_if(coefs.begin(), coefs.end(), [](double c) { return c > tolerance; }) == 2;
    const double weight = is_on_edge ? 0.5 : 1;
    for (std::size_t k = 0; k < 3; ++k) gains[patch[k]] += weight * coefs[k];
    count += weight;
  }
  for (double& gain : gains) gain /= count > 0 ? count : 1;
  return count;
}

// 5.4
int LiteralRenderer::render_extent(double azimuth, double elevation, double aperture,
                                   double divergence, std::vector<double>& gains) const {
  const double nearest_ring =
      std::floor(elevation * elevation_divs / 180 + 0.5) * 180 / elevation_divs;
  int count = 0;
  for (const VirtualSource& source : virtual_sources_) {
    const double offset = std::remainder(source.azimuth - azimuth, 360);
    const Point nearest_on_arc =
        to_cartesian(azimuth + std::clamp(offset, -divergence, divergence), elevation);
    const bool is_near = angle_between(to_cartesian(source.azimuth, source.elevation),
                                       nearest_on_arc) <= aperture + 1e-7;
    const bool is_on_ring =
        divergence > 0 && source.elevation == nearest_ring && std::abs(offset) <= divergence + 1e-7;
    if (!is_near && !is_on_ring) continue;
    for (std::size_t i = 0; i < gains.size(); ++i) gains[i] += source.gains[i];
    ++count;
  }
  return count;
}

void LiteralRenderer::redistribute(std::size_t loudspeaker, double gain,
                                   std::vector<double>& gains) const {
  for (const Loudspeaker::Feed& feed : config_.loudspeakers[loudspeaker].feeds) {
    if (config_.loudspeakers[feed.loudspeaker].channel) {
      gains[feed.loudspeaker] += gain * feed.gain;
    } else {
      redistribute(feed.loudspeaker, gain * feed.gain, gains);
    }
  }
}

// 5.3.2. A point skips the search of the virtual sources, which would flatter the benchmark.
std::vector<double> LiteralRenderer::gains(double azimuth, double elevation, double aperture,
                                           double divergence) const {
  std::vector<double> all(positions_.size());
  if ((aperture == 0 && divergence == 0) ||
      render_extent(azimuth, elevation, aperture, divergence, all) < 2) {
    std::fill(all.begin(), all.end(), 0);
    render_point_source(azimuth, elevation, all);
  }
  for (std::size_t i = 0; i < all.size(); ++i) redistribute(i, all[i], all);
  std::size_t physical = 0;
  double power = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!config_.loudspeakers[i].channel) continue;
    power += all[i] * all[i];
    all[physical++] = all[i];
  }
  all.resize(physical);
  for (double& gain : all) gain /= power > 0 ? std::sqrt(power) : 1;
  return all;
}

}  // namespace mda::test
