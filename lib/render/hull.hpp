#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/geometry.hpp"

namespace mda {

using Triplet = std::array<std::size_t, 3>;

/// 5.2.4: every triplet whose plane misses the origin and has all points on the origin's side.
/// Four points in one plane give four overlapping triplets. Throws std::invalid_argument if so
/// many share a plane that the result would be useless.
[[nodiscard]] std::vector<Triplet> hull_triplets(std::span<const Vec3> points);

/// The same for the loudspeakers other than LFEs, as indices into `loudspeakers`.
[[nodiscard]] std::vector<Triplet> computed_patches(std::span<const Loudspeaker> loudspeakers);

[[nodiscard]] inline Vec3 direction_of(const Loudspeaker& loudspeaker) {
  return direction(loudspeaker.azimuth.value, loudspeaker.elevation.value);
}

}  // namespace mda
