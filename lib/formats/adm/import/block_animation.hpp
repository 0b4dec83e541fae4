// Plays the blocks of one ADM channel as one fragment of a timeline.
#pragma once

#include <memory>

#include "formats/adm/import/gain_survey.hpp"

namespace mda::adm {

struct BlockPlaying {
  std::shared_ptr<Fragments> fragments;
  Fragments::Role role;
  Interval span;  ///< Where it sounds.
  /// In a gap between blocks the fragment is absent or, if it must keep its place in a bed or a
  /// switch, silent.
  bool keeps_place = false;
  std::shared_ptr<GainSurvey> survey;  ///< Set for one role of each channel.
  Interval surveyed;
};

/// Cuts slices where blocks jump or ramp.
[[nodiscard]] std::shared_ptr<const Animation> animate(BlockPlaying playing);

}  // namespace mda::adm
