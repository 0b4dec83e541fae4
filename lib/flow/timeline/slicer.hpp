// Turns a timeline into frames and slices. Starts, ends and jumps fall on their exact samples.
#pragma once

#include <cstdint>
#include <memory>

#include "flow/frames.hpp"
#include "flow/timeline/timeline.hpp"

namespace mda {

inline constexpr std::uint16_t default_slice_size = 240;

struct Slicing {
  std::uint16_t slice_size = default_slice_size;  ///< The longest while something moves.
  /// With more than one, the source reads a few frames ahead of its consumer.
  unsigned threads = 1;
};

[[nodiscard]] SourcePointer sliced(Timeline timeline, const Slicing& slicing = {});

/// Throws FileError unless frames at that rate have 1 to 65535 samples.
void check_frame_rate(FrameRate rate, std::uint32_t sample_rate);

}  // namespace mda
