// Tells the video rate that an input's frames keep to, for reading timecode.
#pragma once

#include <optional>

#include "flow/frames.hpp"

namespace mda {

/// From the lengths of its first few frames. Nothing if they suit no usual rate.
[[nodiscard]] std::optional<FrameRate> video_rate_of(FrameSource& source);

}  // namespace mda
