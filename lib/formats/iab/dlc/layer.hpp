// A layer of a DLC element: the 48 kHz base, or the extension that raises it to 96 kHz.
#pragma once

#include <array>

#include "formats/iab/dlc/dlc.hpp"

namespace mda::iab::dlc {

/// The widths of the fields, in bits (10.8).
namespace field {
inline constexpr unsigned rate = 2;
inline constexpr unsigned shift = 5;
inline constexpr unsigned region_count = 2;
inline constexpr unsigned region_length = 4;
inline constexpr unsigned order = 5;
inline constexpr unsigned code = 10;
inline constexpr unsigned block_type = 1;
inline constexpr unsigned block_width = 5;
}  // namespace field

inline constexpr unsigned tap_fraction_bits = 20;
inline constexpr unsigned max_order = 31;
inline constexpr unsigned max_regions = 3;
inline constexpr unsigned min_blocks = 4;
inline constexpr unsigned max_blocks = 10;
inline constexpr std::size_t max_base_samples = 2000;
inline constexpr std::size_t max_samples = 2 * max_base_samples;

/// Whether a frame of `samples` samples has this shape, and is one that DLC can hold.
[[nodiscard]] inline bool fills(DlcShape shape, std::size_t samples) {
  const std::uint64_t base = std::uint64_t{shape.blocks} * shape.block_size;
  if (shape.blocks < min_blocks || shape.blocks > max_blocks) return false;
  if (base == 0 || base > max_base_samples) return false;
  return samples == (shape.is_96k ? 2 * base : base);
}

/// A lattice filter. Code c stands for the reflection coefficient (c - 512) / 512.
struct Predictor {
  unsigned order = 0;
  std::array<std::uint16_t, max_order> codes{};
};

/// A run of blocks that share a predictor.
struct Region {
  unsigned blocks = 0;
  Predictor predictor;
};

/// A layer's samples, with the zeros that the filters find ahead of a frame.
class Signal {
 public:
  static constexpr std::size_t history = max_order + 1;

  explicit Signal(std::size_t size) : size_(size) {
    for (std::size_t i = 0; i < history; ++i) values_[i] = 0;
  }

  [[nodiscard]] std::span<std::int32_t> samples() { return {&values_[history], size_}; }
  [[nodiscard]] std::span<const std::int32_t> samples() const { return {&values_[history], size_}; }

 private:
  std::size_t size_;
  std::array<std::int32_t, history + max_samples> values_;
};

}  // namespace mda::iab::dlc
