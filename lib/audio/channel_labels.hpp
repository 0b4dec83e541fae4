// Loudspeakers as workstations, recorders and people name them, in tracks and in files.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/channels.hpp"

namespace mda {

/// "Ls", "SL", "Left Surround", "M+110" and so on, in any letter case. Null if it is none.
[[nodiscard]] const Channel* channel_labelled(std::string_view label);

/// For the labels of one bed, some of which mean different things in different company: "Ls" is at
/// 110° in 5.1, and at the side in 7.1. Empty unless each is a different channel.
[[nodiscard]] std::vector<const Channel*> channels_labelled(std::span<const std::string> labels);

struct LabelledName {
  std::string before;
  std::string label;
  std::string after;
};

/// Each run of whole words that is a label, as in "mix.L" or "Mix (Left Surround) v2". The
/// likeliest is first: one at the end of the name, then at its start, then between, and the longer
/// of two.
[[nodiscard]] std::vector<LabelledName> labels_in(std::string_view name);

}  // namespace mda
