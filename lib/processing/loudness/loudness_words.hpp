// Loudness as people read it.
#pragma once

#include <string>
#include <string_view>

#include "mda/model.hpp"

namespace mda {

/// The name of the layout that a soundfield's URI stands for.
[[nodiscard]] std::string layout_in_words(std::string_view uri);
/// `what`, and then the figure with its units. Empty if there is no figure.
[[nodiscard]] std::string figure_in_words(std::string_view what,
                                          const std::optional<Loudness>& loudness);
[[nodiscard]] std::string loudness_in_words(const LoudnessProfile& profile);

}  // namespace mda
