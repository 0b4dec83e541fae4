// Loudspeakers as workstations, recorders and people name them, in tracks and in files.
#pragma once

#include <optional>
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
  std::string base;  ///< What is left without the label.
  std::string label;
};

/// Finds a label at the end of a name, as in "mix.L" or "Mix (Left Surround)", or else at its
/// start.
[[nodiscard]] std::optional<LabelledName> split_label(std::string_view name);

}  // namespace mda
