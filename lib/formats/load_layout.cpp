#include <filesystem>

#include "formats/rooms/rooms.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "mda/formats.hpp"
#include "support/error.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {

Layout load_layout(const std::string& name_or_path) {
  if (std::optional<Layout> layout = built_in_layout(name_or_path)) return std::move(*layout);
  if (equal_ignoring_case(name_or_path, "binaural")) return binaural_layout();
  std::error_code ignored;
  if (!std::filesystem::exists(name_or_path, ignored)) {
    const std::vector<std::string> names = built_in_layout_names();
    std::vector<std::string_view> choices(names.begin(), names.end());
    choices.emplace_back("binaural");
    bad_usage(fmt::format("unknown layout {}: it is neither a built-in name nor a file{}",
                          shown(name_or_path), suggestion(name_or_path, choices)));
  }
  const InputFile file(name_or_path);
  if (spatdif::is_spatdif(file)) return spatdif::read_layout(file);
  if (peek_text(file, 4096).find("speakers:") != std::string::npos &&
      !name_or_path.ends_with(".cfg")) {
    bad_usage(
        file.name() +
        ": this is a speakers file; give it with --speakers, and a BS.2051 name with --layout");
  }
  return read_cfg(file);
}

}  // namespace mda
