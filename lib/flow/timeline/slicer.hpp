// Turns a timeline into frames and slices. Starts, ends and jumps fall on their exact samples.
#pragma once

#include <cstdint>
#include <memory>

#include "flow/frames.hpp"
#include "flow/timeline/timeline.hpp"

namespace mda {

inline constexpr std::uint16_t default_slice_size = 240;

/// `slice_size` is the longest slice while something moves.
[[nodiscard]] SourcePointer sliced(Timeline timeline,
                                   std::uint16_t slice_size = default_slice_size);

/// Throws FileError unless frames at that rate have 1 to 65535 samples.
void check_frame_rate(FrameRate rate, std::uint32_t sample_rate);

}  // namespace mda
