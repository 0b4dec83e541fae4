#include "render/vbap/point_panner.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "render/hull.hpp"
#include "render/kernels.hpp"

namespace mda {
namespace {

constexpr double coefficient_tolerance = 1e-6;

// Directions are sorted into the cells of a grid on each face of a cube, which needs no angles.
constexpr std::size_t cells_across = 16;
constexpr std::size_t cube_faces = 6;

std::size_t cell_of(Vec3 direction) {
  const double parts[] = {direction.x, direction.y, direction.z, direction.x, direction.y};
  const std::size_t wider = std::abs(parts[1]) > std::abs(parts[0]) ? 1 : 0;
  const std::size_t axis = std::abs(parts[2]) > std::abs(parts[wider]) ? 2 : wider;
  constexpr double half = cells_across / 2.0 - 1e-9;  // Keeps the far edge in the last cell.
  const double scale = half / std::abs(parts[axis]);
  const auto step = [scale](double part) {
    return static_cast<std::size_t>(static_cast<int>(part * scale + cells_across / 2.0));
  };
  const std::size_t face = 2 * axis + (parts[axis] < 0 ? 1 : 0);
  return (face * cells_across + step(parts[axis + 1])) * cells_across + step(parts[axis + 2]);
}

Vec3 point_on_face(std::size_t face, double u, double v) {
  const double out = face % 2 == 0 ? 1 : -1;
  return face < 2 ? Vec3{out, u, v} : face < 4 ? Vec3{v, out, u} : Vec3{u, v, out};
}

/// Whether a patch can hold any direction in the square around (u, v): each coefficient is linear
/// on the face, so its greatest value is at a corner.
bool can_reach(const std::array<Vec3, 3>& inverse, std::size_t face, double u, double v,
               double half) {
  const Vec3 centre = point_on_face(face, u, v);
  const Vec3 along_u = point_on_face(face, u + half, v) - centre;
  const Vec3 along_v = point_on_face(face, u, v + half) - centre;
  return std::all_of(inverse.begin(), inverse.end(), [&](Vec3 row) {
    return dot(row, centre) + std::abs(dot(row, along_u)) + std::abs(dot(row, along_v)) >
           -10 * coefficient_tolerance;
  });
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
      edges.insert({low, high});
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
  index_patches();
}

void PointPanner::index_patches() {
  constexpr double half = 1.0 / cells_across;
  const auto centre = [](std::size_t step) { return static_cast<double>(2 * step + 1) * half - 1; };
  std::vector<std::uint32_t> on_face;
  for (std::size_t face = 0; face < cube_faces; ++face) {
    on_face.clear();
    for (std::uint32_t i = 0; i < patches_.size(); ++i) {
      if (can_reach(patches_[i].inverse, face, 0, 0, 1)) on_face.push_back(i);
    }
    for (std::size_t cell = 0; cell < cells_across * cells_across; ++cell) {
      cell_starts_.push_back(static_cast<std::uint32_t>(candidates_.size()));
      for (const std::uint32_t i : on_face) {
        if (can_reach(patches_[i].inverse, face, centre(cell / cells_across),
                      centre(cell % cells_across), half)) {
          candidates_.push_back(i);
        }
      }
    }
  }
  cell_starts_.push_back(static_cast<std::uint32_t>(candidates_.size()));
}

double PointPanner::add_gains(Vec3 direction, std::span<float> gains) const noexcept {
  const std::size_t cell = cell_of(direction);
  std::array<kernels::WeightedRow, 24> terms;
  std::size_t count = 0;
  double total_weight = 0;
  for (std::uint32_t i = cell_starts_[cell]; i < cell_starts_[cell + 1]; ++i) {
    const Patch& patch = patches_[candidates_[i]];
    const double coefficients[] = {dot(patch.inverse[0], direction),
                                   dot(patch.inverse[1], direction),
                                   dot(patch.inverse[2], direction)};
    const double least = std::min(std::min(coefficients[0], coefficients[1]), coefficients[2]);
    if (least < -coefficient_tolerance) continue;
    double weight = 1;
    if (least <= coefficient_tolerance) [[unlikely]] {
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
    for (std::size_t k = 0; k < 3; ++k) {
      terms[count++] = {patch.loudspeakers[k], coefficients[k] > coefficient_tolerance
                                                   ? static_cast<float>(weight * coefficients[k])
                                                   : 0};
    }
  }
  kernels::add_rows(rows_.data(), {terms.data(), count}, gains);
  return total_weight;
}

void PointPanner::add_nearest_gains(Vec3 direction, std::span<float> gains) const noexcept {
  const Edge* best = nullptr;
  double best_closeness = -2;
  Vec3 best_direction;
  for (const Edge& edge : edges_) {
    // The direction's shadow on the edge's plane, as a mix of its two ends.
    const double overlap = dot(edge.from, edge.to);
    const double near_from = dot(direction, edge.from);
    const double near_to = dot(direction, edge.to);
    const double from = near_from - overlap * near_to;
    const double to = near_to - overlap * near_from;
    const Vec3 nearest = from > 1e-12 && to > 1e-12 ? unit(from * edge.from + to * edge.to)
                         : near_from >= near_to     ? edge.from
                                                    : edge.to;
    if (dot(nearest, direction) <= best_closeness + 1e-12) continue;
    best = &edge;
    best_closeness = dot(nearest, direction);
    best_direction = nearest;
  }
  if (best == nullptr || add_gains(best_direction, gains) > 0) return;
  const kernels::WeightedRow alone{best->loudspeakers[0], 1};
  kernels::add_rows(rows_.data(), {&alone, 1}, gains);
}

}  // namespace mda
