// The load that all figures are for: 128 objects, all moving in every slice, every fourth with an
// aperture of 10 to 60 degrees; PCM24 at 48 kHz; frames of 2048 samples and slices of 256.
#pragma once

#include <cstdint>
#include <vector>

#include "mda/model.hpp"

namespace mda::bench {

inline constexpr std::uint16_t frame_size = 2048;
inline constexpr std::uint16_t slice_size = 256;
inline constexpr std::size_t cinema_objects = 128;

/// One frame's metadata. Its assets are left for the caller to fill.
struct CinemaFrame {
  CinemaFrame(std::size_t index, std::size_t objects = cinema_objects);
  CinemaFrame(const CinemaFrame&) = delete;
  CinemaFrame& operator=(const CinemaFrame&) = delete;

  std::vector<Asset> assets;
  std::vector<Entity> entities;
  std::vector<Slice> slices;
  Frame frame;
};

/// Where an object is at the end of a slice.
[[nodiscard]] Object cinema_object(std::size_t object, std::size_t slice);

/// Noise, 40 dB down, in whole steps of 24 bits.
[[nodiscard]] std::vector<std::int32_t> cinema_noise(std::size_t samples);

}  // namespace mda::bench
