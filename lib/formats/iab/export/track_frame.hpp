// One IAB frame before it is coded: a track of audio for each bed channel and each object.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/iab/export/loudspeakers.hpp"
#include "formats/iab/export/placement.hpp"
#include "formats/iab/syntax/timing.hpp"

namespace mda::iab {

struct ObjectTrack {
  /// Each is due at the end of its sub-block. The first is there, and an absent one repeats the
  /// last.
  std::array<std::optional<Placement>, most_sub_blocks> placements;
  std::uint8_t kinds = 0;  ///< Bits of a Description.
  std::string name;
};

struct TrackFrame {
  SpeakerSet bed;
  std::optional<std::uint8_t> bed_kinds;  ///< Once anything but an LFE has fed the bed.
  std::string bed_name;
  std::vector<ObjectTrack> objects;  ///< A later frame never has fewer.
  /// The bed's channels and then the objects, with full scale at 1. An empty track is silent.
  std::vector<std::vector<float>> audio;
};

/// The first of the input's samples that is not before this sample of the output.
[[nodiscard]] inline std::uint64_t input_time(std::uint64_t sample, std::uint32_t input_rate,
                                              const Timing& timing) {
  return (sample * input_rate + timing.sample_rate - 1) / timing.sample_rate;
}

using TrackFrameSink = std::function<void(TrackFrame)>;

}  // namespace mda::iab
