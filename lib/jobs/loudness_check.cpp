#include "jobs/loudness_check.hpp"

#include <cmath>

#include "formats/metadata/metadata_writer.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

/// The tolerance of EBU R 128 for a programme's loudness.
constexpr float loudness_tolerance = 0.5F;

List<LoudnessProfile> profiles_in(List<Extension> extensions) {
  const auto* program = find_extension<ProgramExtension>(extensions);
  return program != nullptr ? program->loudness : List<LoudnessProfile>{};
}

const StandardLayout* layout_of(const LoudnessProfile& profile) {
  return layout_with_soundfield(profile.configuration.value_or(""));
}

/// Empty if they agree.
std::string disagreement(const LoudnessProfile& declared, const LoudnessProfile& measured) {
  const std::pair<const char*, std::optional<Loudness> LoudnessProfile::*> figures[] = {
      {"integrated", &LoudnessProfile::integrated},
      {"dialogue", &LoudnessProfile::dialog},
      {"the rest", &LoudnessProfile::non_dialog},
      {"range", &LoudnessProfile::range},
      {"peak", &LoudnessProfile::true_peak}};
  std::string text;
  for (const auto& [name, figure] : figures) {
    if (!(declared.*figure) || (declared.*figure)->values.size() != 1) continue;
    const float said = (declared.*figure)->values[0];
    const float found = measured.*figure ? (measured.*figure)->values[0] : -70;
    if (std::abs(said - found) > loudness_tolerance)
      text +=
          fmt::format("{}{} is {:.1f}, not {:.1f}", text.empty() ? "" : "; ", name, found, said);
  }
  return text;
}

}  // namespace

void LoudnessCheck::add(Decoder::Step step, const Decoder& decoder) {
  if (step == Decoder::Step::gap && survey_) survey_->gap(decoder.gap());
  if (step != Decoder::Step::frame) return;
  if (!survey_) {
    std::vector<std::string> names;
    for (const LoudnessProfile& profile : profiles_in(decoder.frame().extensions)) {
      if (layout_of(profile) != nullptr && names.size() < 8)
        names.emplace_back(layout_of(profile)->name);
    }
    survey_.emplace(layouts_to_measure(names), false, file_name_);
  }
  survey_->frame(decoder.frame());
}

std::string LoudnessCheck::finish(const Summary& summary, JsonWriter* json, Log& log) {
  std::string text;
  if (json != nullptr) json->open('[');
  for (const ProgramSummary& program : summary.programs) {
    const ProgramLoudness& measured = survey_->finish().at(program.uri);
    if (json != nullptr)
      json->new_line().object([&] {
        json->field("programURI", program.uri);
        write_fields(*json, ProgramExtension{.loudness = measured.profiles});
      });
    for (const LoudnessProfile& profile : measured.profiles) {
      std::string verdict = "none is declared";
      for (const LoudnessProfile& declared : profiles_in(program.extensions)) {
        if (layout_of(declared) != layout_of(profile) &&
            (declared.configuration || &profile != measured.profiles.data()))
          continue;
        const std::string difference = disagreement(declared, profile);
        verdict = difference.empty() ? "as declared" : "NOT as declared";
        if (!difference.empty())
          log.warn(fmt::format("{}: the loudness on {} is not as declared: {}", file_name_,
                               layout_of(profile)->name, difference));
      }
      text += fmt::format(
          "Measured on {}: {} ({})\n", layout_of(profile)->name,
          profile.integrated ? loudness_in_words(profile) : "silent, or under 0.4 s", verdict);
    }
  }
  if (json != nullptr) json->close(']');
  return text;
}

}  // namespace mda
