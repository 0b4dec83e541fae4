#include "jobs/inspect.hpp"

#include "inspect/adm_summary.hpp"
#include "inspect/iab/iab_inspector.hpp"

namespace mda {
namespace {

/// The bits and the validity of a conversion would say nothing about the file itself.
void expect_stream_if_needed(const Input& input, const InspectSettings& settings) {
  const bool needs_stream = settings.check || settings.view != InspectSettings::View::summary;
  const bool is_wav_or_the_like = input.format().name == "adm" || input.format().name == "audio";
  if (!needs_stream || !is_wav_or_the_like) return;
  refuse(input.name(), fmt::format("this is not MDA but {}, which can only be summarised; encode "
                                   "it with mdaenc first",
                                   input.format().description));
}

bool has_own_summary(const Input& input, const InspectSettings& settings) {
  return input.format().name == "adm" && !settings.audio && !settings.loudness;
}

}  // namespace

std::optional<Failure> inspect_files(const std::vector<std::string>& paths,
                                     const InspectSettings& settings, NoteSink& notes) {
  OutputFile out({"-"});
  JsonWriter json;
  std::optional<Failure> worst;
  const bool has_several = paths.size() > 1;
  if (settings.json && has_several) json.open('[');
  for (const std::string& path : paths) {
    const std::uint64_t written_before = out.size();
    try {
      Input input({path}, {.notes = &notes});
      expect_stream_if_needed(input, settings);
      const bool is_adm = has_own_summary(input, settings);
      const std::string text =
          is_adm ? summarise_adm(input.file(), settings.json ? &json : nullptr) : "";
      if (has_several && !settings.json && !settings.check)
        out.write(fmt::format("{}{}:\n", out.size() != 0 ? "\n" : "", input.name()));
      out.write(text);
      const auto inspect = input.format().name == "iab" ? inspect_iab : inspect_stream;
      if (!is_adm && !inspect(input, settings, out, json))
        worst = std::max(worst, std::optional(Failure::bad_input));
    } catch (const FileError& error) {
      if (settings.json && out.size() != written_before) throw;  // The JSON cannot be mended.
      notes.take({Severity::error, error.what()});
      worst = std::max(worst, std::optional(error.kind()));
    }
  }
  if (settings.json && has_several) json.close(']');
  if (const std::string rest = json.take(); !rest.empty()) out.write(rest + "\n");
  out.commit();
  return worst;
}

}  // namespace mda
