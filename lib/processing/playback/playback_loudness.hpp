// For --target-loudness, where a programme declares no loudness for the layout.
#pragma once

#include "processing/playback/playback.hpp"

namespace mda {

/// At its first call, the result measures every programme of the source, with the listener's
/// choices but for those of level. The source, the layout and what the job refers to must outlive
/// it.
[[nodiscard]] MeasureLoudness loudness_on_demand(FrameSource& source, const Layout& layout,
                                                 const PlaybackJob& job);

}  // namespace mda
