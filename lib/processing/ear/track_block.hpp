// A block of a master's tracks, which knows the silent ones.
#pragma once

#include <cstdint>
#include <vector>

#include "audio/lanes.hpp"
#include "render/bus.hpp"

namespace mda::adm {

class TrackBlock {
 public:
  explicit TrackBlock(std::size_t tracks) : bus(tracks, false), sounds(tracks), pointers_(tracks) {}

  /// Makes every track that many zeros, and returns them for a reader to fill.
  Lanes<float> start(std::size_t samples) {
    const bool is_as_before = samples == bus.samples();
    if (!is_as_before) bus.start(samples);
    for (std::size_t track = 0; track < sounds.size(); ++track) {
      pointers_[track] = bus.lane(track).data();
      if (is_as_before && sounds[track] != 0) std::fill_n(pointers_[track], samples, 0.0F);
      sounds[track] = 0;
    }
    return {pointers_, sounds, samples};
  }

  Bus bus;
  std::vector<std::uint8_t> sounds;

 private:
  std::vector<float*> pointers_;
};

}  // namespace mda::adm
