#include "render/hull.hpp"

#include <algorithm>
#include <stdexcept>

namespace mda {
namespace {

constexpr double plane_tolerance = 1e-6;
constexpr std::size_t max_triplets = 4096;

bool bounds_all(Vec3 a, Vec3 b, Vec3 c, std::span<const Vec3> points) {
  Vec3 normal = cross(b - a, c - a);
  if (length(normal) < plane_tolerance) return false;
  normal = (dot(normal, a) < 0 ? -1.0 : 1.0) * unit(normal);
  const double distance = dot(normal, a);
  return distance > plane_tolerance && std::all_of(points.begin(), points.end(), [&](Vec3 point) {
           return dot(normal, point) <= distance + plane_tolerance;
         });
}

}  // namespace

std::vector<Triplet> hull_triplets(std::span<const Vec3> points) {
  std::vector<Triplet> triplets;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = i + 1; j < points.size(); ++j) {
      for (std::size_t k = j + 1; k < points.size(); ++k) {
        if (bounds_all(points[i], points[j], points[k], points)) triplets.push_back({i, j, k});
      }
      if (triplets.size() > max_triplets) {
        throw std::invalid_argument(
            "too many loudspeakers lie in one plane, giving over 4096 patches; add a virtual "
            "loudspeaker above or below them, or list the patches");
      }
    }
  }
  return triplets;
}

std::vector<Triplet> computed_patches(std::span<const Loudspeaker> loudspeakers) {
  std::vector<Vec3> points;
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < loudspeakers.size(); ++i) {
    if (loudspeakers[i].is_lfe) continue;
    points.push_back(direction_of(loudspeakers[i]));
    indices.push_back(i);
  }
  std::vector<Triplet> patches = hull_triplets(points);
  for (Triplet& patch : patches) {
    for (std::size_t& corner : patch) corner = indices[corner];
  }
  return patches;
}

}  // namespace mda
