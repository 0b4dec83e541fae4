// 5.3.3 and 5.3.4, with a table that says which few patches can hold each direction.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/direction_grid.hpp"
#include "render/routing.hpp"

namespace mda {

class PointPanner {
 public:
  PointPanner(const Layout& layout, const Routing& routing);

  /// Adds the weighted gains of the patches that hold the direction, folded into lanes. Returns the
  /// sum of the weights, which is 0 if there is no such patch.
  double add_gains(Vec3 direction, std::span<float> gains) const noexcept {
    return add_gains(direction, patches_near(direction), gains);
  }

  /// The same in two steps.
  using Patches = std::span<const std::uint32_t>;
  [[nodiscard]] Patches patches_near(Vec3 direction) const noexcept {
    return grid_.candidates(direction);
  }
  double add_gains(const Vec3& direction, Patches patches, std::span<float> gains) const noexcept;

  /// The same for the nearest direction that a patch holds; with no patches, the nearest
  /// loudspeaker.
  void add_nearest_gains(Vec3 direction, std::span<float> gains) const noexcept;

 private:
  struct Patch {
    std::array<Vec3, 3> inverse;  ///< Its rows turn a direction into the three coefficients.
    std::array<std::uint32_t, 3> loudspeakers;
  };
  /// An arc between two loudspeakers, or one loudspeaker alone.
  struct Edge {
    Vec3 from;
    Vec3 to;
    std::array<std::uint32_t, 2> loudspeakers;

    [[nodiscard]] Vec3 nearest_to(Vec3 direction) const noexcept;
  };

  std::vector<Patch> patches_;
  std::vector<Edge> edges_;
  DirectionGrid grid_;
  std::vector<float> rows_;  ///< The padded gains of each loudspeaker alone.
};

}  // namespace mda
