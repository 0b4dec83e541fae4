// The renderer's inner loops, in vector code chosen at run time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "render/extent_table.hpp"
#include "render/geometry.hpp"

namespace mda::kernels {

/// Signals given to mix() must have room to be read and written up to a multiple of this.
inline constexpr std::size_t signal_block = 16;

/// For each lane whose gains are not both zero: bus[lane * stride + n] += in[n] * gain, where the
/// gain goes from `from[lane]` at sample 0 towards `to[lane]` at sample in.size() (5.1). The gains
/// are padded. Samples of `in` beyond its size, up to the block's end, must be zero.
void mix(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
         std::size_t stride) noexcept;

/// Big-endian PCM of 24 bits, which starts `bit` bits into a byte.
struct PackedRun {
  /// So many bytes more are read, in all, before and after the three of each sample.
  static constexpr std::size_t spare_bytes = 4;

  const std::byte* data;
  unsigned bit;
  unsigned bytes_before;
};

/// As mix(), with the same result. The run is as long as `scratch`, a multiple of signal_block.
void mix_packed(const PackedRun& in, std::span<float> scratch, std::span<const float> from,
                const float* to, float* bus, std::size_t stride) noexcept;

struct WeightedRow {
  std::uint32_t row;
  float weight;
};

/// Adds weight * rows[row * gains.size() + lane] to each of the padded gains.
void add_rows(const float* rows, std::span<const WeightedRow> terms,
              std::span<float> gains) noexcept;

/// Scales padded gains to unit power. A lone gain becomes exactly 1, which keeps beds bit-exact.
void normalise(std::span<float> gains) noexcept;

/// An extent, with its angles in radians.
struct Cone {
  double cos_aperture;
  double sin_elevation;
  double inverse_cos_elevation;
  double azimuth;  ///< From 0 to a whole turn.
  double divergence;
  double margin;  ///< How far past its edge a source still counts, in steps of that source's ring.
};

/// Fills in the runs of the sources that the extent holds, on the rings that `found` names.
void find_extent(const Cone& cone, const ExtentTable::Rings& rings,
                 ExtentTable::Sources& found) noexcept;

/// Writes the sum of their rows to the padded gains.
void sum_extent(const ExtentTable::Sources& found, const float* rows,
                std::span<float> gains) noexcept;

/// The EAR's polar weighting function: 1 within `radius` of an arc, and fading to 0 over `fade`.
struct Stadium {
  Vec3 centre;
  Vec3 along;        ///< The way that the arc runs from its centre.
  SinCos end;        ///< Of half the arc.
  double cos_reach;  ///< No tile whose centre is further than this from ours has any weight.
  double radius;     ///< In radians, like `fade`.
  double fade;
};

/// Directions that lie close together, so that a shape takes or leaves them all at once.
struct alignas(64) Tile {
  static constexpr std::size_t size = 8;
  std::array<double, size> x;
  std::array<double, size> y;
  std::array<double, size> z;
};

struct TiledSphere {
  static constexpr std::size_t max_tiles = 256;
  static constexpr std::size_t lane_block = 4;
  using Column = std::array<float, max_tiles>;

  std::vector<Tile> tiles;
  /// The centre of each tile. Those of the spare places are zero.
  Column x{};
  Column y{};
  Column z{};
  std::size_t lanes = 0;  ///< A multiple of lane_block.
  /// By tile, then by lane, then by direction.
  std::vector<float, boost::alignment::aligned_allocator<float, 64>> gains;
};

/// Sets each of the sphere's lanes to its weighted sum over the tiles whose centres are in reach.
void sum_stadium(const Stadium& shape, const TiledSphere& sphere, double* gains) noexcept;

}  // namespace mda::kernels
