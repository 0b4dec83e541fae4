// Says which few regions of the sphere can hold a direction. Directions are sorted into the cells
// of a grid on each face of a cube, which needs no angles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "render/geometry.hpp"

namespace mda {

class DirectionGrid {
 public:
  /// The directions whose dot product with each of these normals is above -1e-5.
  using Region = std::span<const Vec3>;

  DirectionGrid() = default;
  explicit DirectionGrid(std::span<const Region> regions);

  /// Indices of regions, in rising order. The direction must be finite and not zero.
  [[nodiscard]] std::span<const std::uint32_t> candidates(Vec3 direction) const noexcept {
    const std::size_t cell = cell_of(direction);
    return {candidates_.data() + cell_starts_[cell], candidates_.data() + cell_starts_[cell + 1]};
  }

 private:
  static constexpr std::size_t cells_across = 16;

  static std::size_t cell_of(Vec3 direction) {
    const double parts[] = {direction.x, direction.y, direction.z, direction.x, direction.y};
    const double sizes[] = {std::abs(direction.x), std::abs(direction.y), std::abs(direction.z)};
    // Without branches, since the next direction cannot be foreseen.
    const auto wider = static_cast<std::size_t>(sizes[1] > sizes[0]);
    const auto is_steep = static_cast<std::size_t>(sizes[2] > sizes[wider]);
    const std::size_t axis = wider + is_steep * (2 - wider);
    constexpr double half = cells_across / 2.0 - 1e-9;  // Keeps the far edge in the last cell.
    const double scale = half / sizes[axis];
    const auto step = [scale](double part) {
      return static_cast<std::size_t>(static_cast<int>(part * scale + cells_across / 2.0));
    };
    const std::size_t face = 2 * axis + static_cast<std::size_t>(parts[axis] < 0);
    return (face * cells_across + step(parts[axis + 1])) * cells_across + step(parts[axis + 2]);
  }

  std::vector<std::uint32_t> cell_starts_;  ///< Into candidates_, for each cell.
  std::vector<std::uint32_t> candidates_;
};

}  // namespace mda
