// Streams for the plug-in's tests, and ways to compare what is heard.
#pragma once

#include "gstreamer/pipeline.hpp"

namespace mda::test {

/// Floats that were added in another order differ by less than this.
inline constexpr double rounding = 1e-6;

/// Writes scene.mda, of 5.01 s, which starts an hour into its timeline. It has a bed for its first
/// half second, moving and diffuse objects, two languages, and a second with no audio at all, so
/// its bit rate varies widely.
void make_show(const Shell& shell);
/// Writes scene.mda: 100 ms of noise from each of 33 directions, and an LFE.
void make_sphere(const Shell& shell);

Sound part_of(const Sound& sound, std::size_t first, std::size_t count);
Sound channels_of(const Sound& sound, const std::vector<std::size_t>& order);
/// Each buffer must start where the last ended, and only the first be marked as a break.
void check_seamless(const Received& received, GstClockTime begin, GstClockTime end);

}  // namespace mda::test
