// For --target-loudness, where a programme declares no loudness.
#pragma once

#include "jobs/stream_renderer.hpp"

namespace mda {

/// At its first call, the result measures every programme of the file, with the listener's choices
/// but for those of level. The arguments must outlive it.
[[nodiscard]] MeasureLoudness loudness_on_demand(const RenderJob& job, const InputFile& file,
                                                 const Room& room, Log& log);

}  // namespace mda
