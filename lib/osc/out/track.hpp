// What a renderer is given: tracks of audio, and where each one is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "flow/timeline/path.hpp"

namespace mda::osc {

inline constexpr std::size_t periods_per_second = 50;
inline constexpr std::size_t most_tracks = 1024;

struct TrackState {
  bool is_present = false;
  std::string name;  ///< Printable.
  Motion motion;     ///< Its gain is not used.
  float gain = 1;    ///< Linear.
  /// Nothing until the track first snaps, so that other programmes need no extension of SpatDIF.
  std::optional<bool> snaps;
};

/// The time between two updates.
struct Period {
  std::size_t length = 0;
  /// By track, as due at the period's end, or at the object's if that comes first.
  std::vector<TrackState> states;
  /// By track, with full scale at 2³¹ and no gain applied. Empty for silence.
  std::vector<std::vector<std::int32_t>> samples;
};

}  // namespace mda::osc
