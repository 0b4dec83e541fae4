// A live encoder with a recorder and a log, and ways to listen to what it sent.
#pragma once

#include <cmath>
#include <vector>

#include "mda/live.hpp"
#include "support/rendering.hpp"
#include "support/streams.hpp"

namespace mda::test {

inline constexpr std::size_t frame_samples = 1920;

inline Entity object_on(std::uint32_t id, int channel, float azimuth, float gain = 0) {
  return {id,
          Object{.source = {.asset = static_cast<std::uint16_t>(channel), .gain = Decibels{gain}},
                 .position = Position{Degrees{azimuth}}}};
}

struct Studio : FrameSink {
  explicit Studio(const LiveSettings& settings)
      : channels(settings.channels), encoder(completed(settings), *this) {}

  void write(Bytes frame) noexcept override { frames.emplace_back(frame.begin(), frame.end()); }

  /// Pushes a steady level on each channel. The last level given goes on the remaining ones.
  bool push(std::size_t samples, const std::vector<float>& levels = {0.5F}) {
    std::vector<std::vector<float>> audio;
    std::vector<const float*> pointers;
    for (const float level : levels) audio.emplace_back(samples, level);
    for (std::size_t i = 0; i < channels; ++i)
      pointers.push_back(audio[std::min(i, audio.size() - 1)].data());
    return encoder.push(pointers, samples);
  }

  Sound heard_on(const char* layout = "stereo") const {
    Player player(*built_in_layout(layout));
    return play_stream(player, joined(frames));
  }

  std::vector<Stream> frames;
  Findings findings;
  std::size_t channels;
  LiveEncoder encoder;

 private:
  LiveSettings completed(LiveSettings settings) {
    if (settings.program_uri.empty()) settings.program_uri = "urn:example:live";
    settings.diagnostics = &findings;
    return settings;
  }
};

inline double largest_step(const Signal& signal) {
  double largest = 0;
  for (std::size_t n = 1; n < signal.size(); ++n)
    largest = std::max(largest, std::abs(signal[n] - signal[n - 1]));
  return largest;
}

inline double largest_step(const Sound& sound) {
  double largest = 0;
  for (const Signal& channel : sound.channels) largest = std::max(largest, largest_step(channel));
  return largest;
}

/// How far the signal strays from a steady level, between two samples.
inline double distance_from(double level, const Signal& signal, std::size_t first = 0,
                            std::size_t end = SIZE_MAX) {
  double largest = first < signal.size() ? 0 : HUGE_VAL;
  for (std::size_t n = first; n < std::min(end, signal.size()); ++n)
    largest = std::max(largest, std::abs(signal[n] - level));
  return largest;
}

}  // namespace mda::test
