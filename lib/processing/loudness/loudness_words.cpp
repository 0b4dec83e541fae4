#include "processing/loudness/loudness_words.hpp"

#include <algorithm>

#include "model/channels.hpp"
#include "model/drc_curves.hpp"
#include "support/error.hpp"

namespace mda {

std::string layout_in_words(std::string_view uri) {
  const StandardLayout* layout = layout_with_soundfield(uri);
  return layout != nullptr ? std::string(layout->name) : printable(uri.substr(0, 64));
}

std::string figure_in_words(std::string_view what, const std::optional<Loudness>& loudness) {
  if (!loudness || loudness->values.empty()) return {};
  const float highest = *std::max_element(loudness->values.begin(), loudness->values.end());
  return fmt::format("{}{}{:.1f} {}", what, loudness->values.size() > 1 ? "up to " : "", highest,
                     printable(last_word_of(loudness->units)));
}

std::string loudness_in_words(const LoudnessProfile& profile) {
  std::string text;
  for (const std::string& figure :
       {figure_in_words("", profile.integrated), figure_in_words("dialogue ", profile.dialog),
        figure_in_words("the rest ", profile.non_dialog),
        figure_in_words("short-term ", profile.short_term),
        figure_in_words("momentary ", profile.momentary), figure_in_words("range ", profile.range),
        figure_in_words("peak ", profile.true_peak)}) {
    if (!figure.empty()) text += (text.empty() ? "" : ", ") + figure;
  }
  return text;
}

}  // namespace mda
