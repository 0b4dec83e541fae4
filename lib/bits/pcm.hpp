// Big-endian PCM at any bit position, to and from planar samples.
//
// Integers have full scale at 2³¹ and floats at 1. A run of `count` samples that starts `bit` bits
// (0 to 7) into a byte touches ceil((bit + count * width) / 8) bytes, and no others.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace mda::pcm {

enum class Width : std::uint8_t { bits24 = 3, bits32 = 4 };

[[nodiscard]] constexpr std::size_t bytes_per_sample(Width width) {
  return static_cast<std::size_t>(width);
}

void unpack(const std::byte* in, unsigned bit, Width width, std::span<float> out) noexcept;
void unpack(const std::byte* in, unsigned bit, Width width, std::span<std::int32_t> out) noexcept;

/// The bits around the run, in its first and last bytes, are kept. Floats are rounded to the
/// nearest step and clipped, and a NaN becomes 0. Integers keep their top bits.
void pack(std::span<const float> in, Width width, std::byte* out, unsigned bit) noexcept;
void pack(std::span<const std::int32_t> in, Width width, std::byte* out, unsigned bit) noexcept;

}  // namespace mda::pcm
