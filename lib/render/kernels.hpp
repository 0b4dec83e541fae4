// The renderer's inner loops, in vector code chosen at run time.
#pragma once

#include <cstddef>
#include <span>

#include "render/extent_table.hpp"

namespace mda::kernels {

/// Signals given to mix() must have room to be read and written up to a multiple of this.
inline constexpr std::size_t signal_block = 8;

/// For each lane whose gains are not both zero: bus[lane * stride + n] += in[n] * gain, where the
/// gain goes from `from[lane]` at sample 0 towards `to[lane]` at sample in.size() (5.1). The gains
/// are padded. Samples of `in` beyond its size, up to the block's end, must be zero.
void mix(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
         std::size_t stride) noexcept;

struct Cone {
  double cos_aperture;
  double sin_elevation;
  double inverse_cos_elevation;
  double divergence;  ///< Radians.
};

/// For rings `begin` to `end`: half the width of the extent along the ring, in sources.
void ring_half_widths(const Cone& cone, const ExtentTable::Rings& rings, int begin, int end,
                      double* out) noexcept;

/// out[lane] = the sum over the runs of (row `end` - row `begin`), for `stride` lanes.
void sum_runs(const float* rows, std::size_t stride, std::span<const ExtentTable::Run> runs,
              float* out) noexcept;

}  // namespace mda::kernels
