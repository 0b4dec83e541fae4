#pragma once

#include <memory>

#include "formats/timeline/frames.hpp"

namespace mda {

/// Within a programme, the next frame's offset shows a gap. At either end nothing would, so there
/// it becomes silent frames, and the stream keeps its length.
[[nodiscard]] std::unique_ptr<FrameSource> with_lost_ends_filled(
    std::unique_ptr<FrameSource> source);

}  // namespace mda
