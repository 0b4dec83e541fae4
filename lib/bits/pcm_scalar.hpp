// PCM a sample at a time: the definition that the vector kernels must match, and their tail.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "bits/pcm.hpp"

namespace mda::pcm::scalar {

inline constexpr float full_scale = 2147483648.0F;

inline void convert(std::int32_t in, Width /*width*/, std::int32_t& out) {
  out = in;
}

inline void convert(std::int32_t in, Width /*width*/, float& out) {
  out = static_cast<float>(in) / full_scale;
}

inline void convert(float in, Width width, std::int32_t& out) {
  const double step = width == Width::bits24 ? 256 : 1;
  const double steps = std::isnan(in) ? 0 : std::nearbyint(double{in} * full_scale / step);
  const double clipped = std::clamp<double>(steps * step, -full_scale, full_scale - step);
  out = static_cast<std::int32_t>(clipped);
}

template <class Sample>
void unpack(const std::byte* in, unsigned bit, Width width, std::span<Sample> out) {
  const std::size_t size = bytes_per_sample(width);
  for (Sample& sample : out) {
    std::uint64_t window = 0;
    for (std::size_t i = 0; i < size + (bit != 0 ? 1 : 0); ++i) {
      window |= std::to_integer<std::uint64_t>(in[i]) << (56 - 8 * i);
    }
    const std::uint64_t top = (window << bit) >> (64 - 8 * size) << (32 - 8 * size);
    convert(static_cast<std::int32_t>(top), width, sample);
    in += size;
  }
}

template <class Sample>
void pack(std::span<const Sample> in, Width width, std::byte* out, unsigned bit) {
  const std::size_t size = bytes_per_sample(width);
  const std::uint64_t mask = ~std::uint64_t{0} << (64 - 8 * size) >> bit;
  for (const Sample sample : in) {
    std::int32_t integer = 0;
    convert(sample, width, integer);
    const std::uint64_t window = static_cast<std::uint64_t>(integer) << 32 >> bit & mask;
    for (std::size_t i = 0; i < size + (bit != 0 ? 1 : 0); ++i) {
      const std::size_t shift = 56 - 8 * i;
      out[i] = (out[i] & ~static_cast<std::byte>(mask >> shift)) |
               static_cast<std::byte>(window >> shift);
    }
    out += size;
  }
}

}  // namespace mda::pcm::scalar
