// What the fuzz targets share.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "mda/basics.hpp"
#include "mda/diagnostics.hpp"

namespace mda {
class FrameSource;
}

namespace mda::fuzz {

/// Small, so that inputs can reach them.
inline constexpr Limits limits{.frame_bytes = 1 << 16,
                               .metadata_bytes = 1 << 20,
                               .entities_per_slice = 64,
                               .nesting = 8,
                               .hoa_order = 3,
                               .gap_seconds = 1};

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "Property broken: %s\n", property);
  std::abort();
}

/// The input with the CRC of each frame header put right, unless its size is a multiple of 16.
[[nodiscard]] std::vector<std::byte> with_good_crcs(const std::uint8_t* data, std::size_t size);

/// A folder with mono.wav, four.wav and six.wav, for text that names audio.
[[nodiscard]] const std::string& audio_folder();

/// Takes the first few frames. Each that the Encoder accepts must decode with no error.
void expect_sound_frames(FrameSource& source);

}  // namespace mda::fuzz
