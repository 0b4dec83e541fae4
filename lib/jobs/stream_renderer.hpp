// Plays an MDA stream through the mixer, on one thread or several.
#pragma once

#include <functional>
#include <optional>

#include "formats/io/input_file.hpp"
#include "jobs/rendered_wav.hpp"
#include "render/leveller.hpp"
#include "render/room.hpp"

namespace mda {

/// Gives the loudness of the programme that plays at a sample of the output.
using MeasureLoudness = std::function<std::optional<KnownLoudness>(std::uint64_t time)>;

/// `measure` is called if a target loudness is wanted and the programme declares none.
void render_stream(const RenderJob& job, const InputFile& file, const Room& room,
                   RenderOutput& output, Log& log, const MeasureLoudness& measure);

}  // namespace mda
