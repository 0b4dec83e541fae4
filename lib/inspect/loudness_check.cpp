#include "inspect/loudness_check.hpp"

#include <cmath>

#include "formats/mda/stream_reader.hpp"
#include "formats/metadata/metadata_writer.hpp"
#include "model/channels.hpp"
#include "processing/loudness/loudness_words.hpp"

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

std::vector<std::string> declared_layouts(const Frame& first) {
  constexpr std::size_t most = 8;
  std::vector<std::string> names;
  for (const LoudnessProfile& profile : profiles_in(first.extensions)) {
    if (layout_of(profile) != nullptr && names.size() < most)
      names.emplace_back(layout_of(profile)->name);
  }
  return names;
}

}  // namespace

LoudnessCheck::LoudnessCheck(const std::string& file_name, Log& log)
    : file_name_(file_name),
      log_(log),
      survey_(declared_layouts, LoudnessSurvey::Entities::not_measured, file_name, log) {}

void LoudnessCheck::add(Decoder::Step step, const Decoder& decoder) {
  pass_on(step, decoder, marker_);
}

std::string LoudnessCheck::finish(const Summary& summary, JsonWriter* json) {
  std::string text;
  if (json != nullptr) json->open('[');
  for (std::size_t index = 0; index < summary.programs.size(); ++index) {
    const ProgramSummary& program = summary.programs[index];
    const ProgramLoudness& measured = survey_.finish().at(index);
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
          log_.warn(fmt::format("{}: the loudness on {} is not as declared: {}",
                                program_place(file_name_, index, summary.programs.size()),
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
