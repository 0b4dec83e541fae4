// Keeps the length of a stream that has lost the first or the last frames of a programme.
#pragma once

#include "flow/frames.hpp"

namespace mda {

/// Within a programme, the next frame's offset shows a gap. At either end nothing would, so there
/// it becomes silent frames.
[[nodiscard]] SourcePointer with_lost_ends_filled(SourcePointer source);

}  // namespace mda
