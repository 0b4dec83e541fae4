#include "formats/load_layout.hpp"

#include <algorithm>
#include <filesystem>

#include "formats/rooms/room_rules.hpp"
#include "formats/rooms/rooms.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "mda/formats.hpp"
#include "support/error.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

bool looks_like_speakers_file(const InputFile& file) {
  const std::string text = lowered(peek_text(file, 4096));
  return std::ranges::any_of(split(text, "\n"), [](std::string_view line) {
    const std::string_view content = line.substr(0, line.find('#'));
    const std::vector<std::string_view> words = split(content, " \t-{[\":");
    return !words.empty() && (words[0] == "speakers" || words[0] == "channel") &&
           content.contains(':');
  });
}

}  // namespace

Layout find_layout(const std::string& name_or_path, Log& log) {
  if (std::optional<Layout> layout = built_in_layout(name_or_path)) return std::move(*layout);
  if (equal_ignoring_case(name_or_path, "binaural")) return headphone_layout("", log);
  std::error_code ignored;
  if (!std::filesystem::exists(name_or_path, ignored)) {
    const std::vector<std::string> names = built_in_layout_names();
    std::vector<std::string_view> choices(names.begin(), names.end());
    choices.emplace_back("binaural");
    bad_usage(fmt::format("unknown layout {}: it is neither a built-in name nor a file{}",
                          shown(name_or_path), suggestion(name_or_path, choices)));
  }
  const InputFile file(name_or_path);
  if (file.peek(0, 4) == "\x89HDF")
    bad_usage(file.name() + ": a SOFA file is given with --sofa, and --layout binaural");
  if (spatdif::is_spatdif(file)) {
    Layout layout = spatdif::read_layout(file);
    warn_of_broken_rules(layout, std::vector(layout.loudspeakers.size(), file.name()), log);
    return layout;
  }
  if (looks_like_speakers_file(file) && !name_or_path.ends_with(".cfg")) {
    bad_usage(
        file.name() +
        ": this is a speakers file; give it with --speakers, and a BS.2051 name with --layout");
  }
  return read_cfg(file, log);
}

Layout load_layout(const std::string& name_or_path) {
  Log unheard;
  return find_layout(name_or_path, unheard);
}

}  // namespace mda
