#include "render/direction_grid.hpp"

#include <algorithm>

namespace mda {
namespace {

Vec3 point_on_face(std::size_t face, double u, double v) {
  const double out = face % 2 == 0 ? 1 : -1;
  return face < 2 ? Vec3{out, u, v} : face < 4 ? Vec3{v, out, u} : Vec3{u, v, out};
}

/// Whether a region can hold any direction in the square around (u, v): each dot product is linear
/// on the face, so its greatest value is at a corner.
bool can_reach(DirectionGrid::Region normals, std::size_t face, double u, double v, double half) {
  const Vec3 centre = point_on_face(face, u, v);
  const Vec3 along_u = point_on_face(face, u + half, v) - centre;
  const Vec3 along_v = point_on_face(face, u, v + half) - centre;
  return std::all_of(normals.begin(), normals.end(), [&](Vec3 normal) {
    return dot(normal, centre) + std::abs(dot(normal, along_u)) + std::abs(dot(normal, along_v)) >
           -2e-5;
  });
}

}  // namespace

DirectionGrid::DirectionGrid(std::span<const Region> regions) {
  constexpr std::size_t cube_faces = 6;
  constexpr double half = 1.0 / cells_across;
  const auto centre = [](std::size_t step) { return static_cast<double>(2 * step + 1) * half - 1; };
  std::vector<std::uint32_t> on_face;
  for (std::size_t face = 0; face < cube_faces; ++face) {
    on_face.clear();
    for (std::uint32_t i = 0; i < regions.size(); ++i) {
      if (can_reach(regions[i], face, 0, 0, 1)) on_face.push_back(i);
    }
    for (std::size_t cell = 0; cell < cells_across * cells_across; ++cell) {
      cell_starts_.push_back(static_cast<std::uint32_t>(candidates_.size()));
      const double u = centre(cell / cells_across);
      const double v = centre(cell % cells_across);
      for (const std::uint32_t i : on_face) {
        if (can_reach(regions[i], face, u, v, half)) candidates_.push_back(i);
      }
    }
  }
  cell_starts_.push_back(static_cast<std::uint32_t>(candidates_.size()));
}

}  // namespace mda
