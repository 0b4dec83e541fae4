// The decorrelation filters of EBU Tech 3388, 7.4.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "render/ear/speakers.hpp"

namespace mda::ear {

inline constexpr std::size_t decorrelation_taps = 512;
/// The direct signal is delayed by this much to match.
inline constexpr std::size_t decorrelation_delay = (decorrelation_taps - 1) / 2;

/// An all-pass filter of random phase, which depends on the rank of the loudspeaker's name.
[[nodiscard]] std::vector<double> decorrelation_filter(std::span<const Speaker> speakers,
                                                       std::size_t index);

}  // namespace mda::ear
