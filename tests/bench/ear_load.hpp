#pragma once

#include <benchmark/benchmark.h>

#include <span>

namespace mda::bench {

/// The cinema load as ADM blocks, through the EAR to 4+7+0. `audio` gives each frame's tracks, one
/// after another. Reading the XML is not timed.
void render_with_ear(benchmark::State& state, std::span<const float> (*audio)());

}  // namespace mda::bench
