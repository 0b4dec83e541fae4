// Spherical harmonics, and the AllRAD decoder of EBU Tech 3388, 9.3.1.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "render/geometry.hpp"

namespace mda::ear {

inline constexpr int max_hoa_order = 15;

[[nodiscard]] constexpr int order_of_acn(int acn) {
  int order = 0;
  while ((order + 1) * (order + 1) <= acn) ++order;
  return order;
}

/// Sets the (order + 1)² real harmonics of a unit vector, in ACN order and N3D. ACN 1 is positive
/// to the left. The order is at most max_hoa_order. Allocates nothing.
void spherical_harmonics(Vec3 direction, int order, std::span<double> out) noexcept;

/// The factor that turns a channel with this normalisation (uri::sn3d and so on) into N3D. Zero if
/// the URI is unknown, and for FuMa above order 3, where it is not defined.
[[nodiscard]] double to_n3d(std::string_view normalization_uri, int acn) noexcept;

/// A row of `outputs` gains for each of the N3D channels `acns`. `pan` sets the `outputs` gains of
/// a point source. Throws std::invalid_argument for a channel above max_hoa_order.
[[nodiscard]] std::vector<double> design_hoa_decoder(
    const std::function<void(Vec3, std::span<double>)>& pan, std::size_t outputs,
    std::span<const int> acns);

}  // namespace mda::ear
