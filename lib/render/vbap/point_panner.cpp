#include "render/vbap/point_panner.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "render/hull.hpp"
#include "render/kernels.hpp"

namespace mda {
namespace {

constexpr double coefficient_tolerance = 1e-6;

/// It plays from all round, so it cannot stand in for a direction that the patches miss.
bool is_shared_pole(const Loudspeaker& loudspeaker) {
  return std::abs(loudspeaker.elevation.value) == 90 && loudspeaker.feeds.size() > 1;
}

}  // namespace

PointPanner::PointPanner(const Layout& layout, const Routing& routing) {
  const std::vector<Loudspeaker>& all = layout.loudspeakers;
  std::set<std::array<std::uint32_t, 2>> edges;
  for (const Triplet& triplet : layout.patches) {
    const Vec3 a = direction_of(all[triplet[0]]);
    const Vec3 b = direction_of(all[triplet[1]]);
    const Vec3 c = direction_of(all[triplet[2]]);
    const double volume = dot(a, cross(b, c));
    if (std::abs(volume) < 1e-9) continue;
    Patch& patch = patches_.emplace_back();
    patch.inverse = {(1 / volume) * cross(b, c), (1 / volume) * cross(c, a),
                     (1 / volume) * cross(a, b)};
    for (std::size_t i = 0; i < 3; ++i)
      patch.loudspeakers[i] = static_cast<std::uint32_t>(triplet[i]);
    for (std::size_t i = 0; i < 3; ++i) {
      const auto [low, high] = std::minmax(patch.loudspeakers[i], patch.loudspeakers[(i + 1) % 3]);
      if (!is_shared_pole(all[low]) && !is_shared_pole(all[high])) edges.insert({low, high});
    }
  }
  for (std::uint32_t i = 0; i < all.size(); ++i) {
    if (patches_.empty() && !all[i].is_lfe) edges.insert({i, i});
    const std::size_t row = rows_.size();
    rows_.resize(row + padded_size(routing.lane_count()));
    for (const LaneGain& share : routing.lanes_of(i)) rows_[row + share.lane] = share.gain;
  }
  for (const auto& ends : edges)
    edges_.push_back({direction_of(all[ends[0]]), direction_of(all[ends[1]]), ends});
  std::vector<DirectionGrid::Region> regions;
  regions.reserve(patches_.size());
  for (const Patch& patch : patches_) regions.emplace_back(patch.inverse);
  grid_ = DirectionGrid(regions);
}

double PointPanner::add_gains(const Vec3& direction, Patches patches,
                              std::span<float> gains) const noexcept {
  std::array<kernels::WeightedRow, 24> terms;
  std::size_t count = 0;
  double total_weight = 0;
  for (const std::uint32_t candidate : patches) {
    const Patch& patch = patches_[candidate];
    double coefficients[] = {dot(patch.inverse[0], direction), dot(patch.inverse[1], direction),
                             dot(patch.inverse[2], direction)};
    const double least = std::min(std::min(coefficients[0], coefficients[1]), coefficients[2]);
    // Whether the patch holds the direction cannot be foreseen, so nothing branches on that.
    const auto holds = static_cast<std::size_t>(least >= -coefficient_tolerance);
    auto weight = static_cast<double>(static_cast<int>(holds));
    if (std::abs(least) <= coefficient_tolerance) [[unlikely]] {
      for (double& c : coefficients) c = c > coefficient_tolerance ? c : 0;
      // A source on an edge is in the patches on both sides, so each counts half.
      if (std::count_if(coefficients, coefficients + 3,
                        [](double c) { return c > coefficient_tolerance; }) == 2)
        weight = 0.5;
    }
    total_weight += weight;
    if (count == terms.size()) {
      kernels::add_rows(rows_.data(), terms, gains);
      count = 0;
    }
    for (std::size_t k = 0; k < 3; ++k)
      terms[count + k] = {patch.loudspeakers[k], static_cast<float>(weight * coefficients[k])};
    count += 3 * holds;
  }
  kernels::add_rows(rows_.data(), {terms.data(), count}, gains);
  return total_weight;
}

Vec3 PointPanner::Edge::nearest_to(Vec3 direction) const noexcept {
  // The direction's shadow on the edge's plane, as a mix of its two ends.
  const double overlap = dot(from, to);
  const double near_from = dot(direction, from);
  const double near_to = dot(direction, to);
  const double of_from = near_from - overlap * near_to;
  const double of_to = near_to - overlap * near_from;
  if (of_from > 1e-12 && of_to > 1e-12) return unit(of_from * from + of_to * to);
  return near_from >= near_to ? from : to;
}

void PointPanner::add_nearest_gains(Vec3 direction, std::span<float> gains) const noexcept {
  constexpr double as_near = 1e-12;
  const Edge* best = nullptr;
  double best_closeness = -2;
  Vec3 best_direction;
  std::optional<Vec3> mirror;  // Straight behind a row in front, both its ends are nearest.
  for (const Edge& edge : edges_) {
    const Vec3 nearest = edge.nearest_to(direction);
    const double closeness = dot(nearest, direction);
    if (closeness > best_closeness + as_near) {
      best = &edge;
      best_closeness = closeness;
      best_direction = nearest;
      mirror.reset();
    } else if (closeness > best_closeness - as_near && nearest.x * best_direction.x < 0) {
      mirror = nearest;
    }
  }
  if (best == nullptr) return;
  if (add_gains(best_direction, gains) == 0) {
    const kernels::WeightedRow alone{best->loudspeakers[0], 1};
    kernels::add_rows(rows_.data(), {&alone, 1}, gains);
  } else if (mirror) {
    add_gains(*mirror, gains);
  }
}

}  // namespace mda
