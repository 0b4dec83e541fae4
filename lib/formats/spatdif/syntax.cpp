// Tells SpatDIF from other text, and its syntaxes from each other.
#include <algorithm>
#include <filesystem>

#include "formats/spatdif/spatdif.hpp"
#include "formats/spatdif/statement.hpp"
#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

constexpr std::size_t sniffed_bytes = 1 << 16;

/// Whether `text` starts with the key that holds a whole scene.
bool starts_with_root_key(std::string_view text) {
  for (const std::string_view key : {"spatdif", "\"spatdif\"", "'spatdif'"}) {
    if (text.starts_with(key) && trimmed(text.substr(key.size())).starts_with(':')) return true;
  }
  return false;
}

}  // namespace

std::optional<Syntax> syntax_of_text(std::string_view start) {
  const std::string text = lowered(trimmed(with_plain_spaces(start)));
  const auto has = [&text](std::string_view part) { return text.contains(part); };
  if (text.starts_with('<'))
    return has("<spatdif") || has(":spatdif") ? std::optional(Syntax::xml) : std::nullopt;
  for (const std::string_view line : split(text, "\n")) {
    const std::string_view content = trimmed(line);
    if (content.starts_with("/spatdif/")) return Syntax::osc;
    if (starts_with_root_key(content)) return text[0] == '{' ? Syntax::json : Syntax::yaml;
    if (content.starts_with('{') && starts_with_root_key(after_json_comments(content.substr(1))))
      return Syntax::json;
    if (content.starts_with("entities:")) break;  // A scene of ours, which may quote anything.
  }
  return std::nullopt;
}

std::optional<Syntax> syntax_of_suffix(std::string_view path) {
  const std::string suffix = lowered(std::filesystem::path(path).extension().string());
  if (suffix == ".xml") return Syntax::xml;
  if (suffix == ".yaml" || suffix == ".yml") return Syntax::yaml;
  if (suffix == ".json") return Syntax::json;
  if (suffix == ".osc" || suffix == ".txt" || suffix == ".spatdif") return Syntax::osc;
  return std::nullopt;
}

bool is_spatdif(const InputFile& file) {
  return syntax_of_text(peek_text(file, sniffed_bytes)).has_value();
}

void read_statements(const InputFile& file, const TakeStatement& take) {
  const std::optional<Syntax> syntax = syntax_of_text(peek_text(file, sniffed_bytes));
  if (!syntax) refuse(file.name(), "this is not SpatDIF");
  const TakeStatement take_or_advise = [&take](const Statement& statement) {
    try {
      take(statement);
    } catch (const FileError& error) {
      throw FileError(error.kind(), error.what() + advice_on_lookalikes(statement.value));
    }
  };
  if (syntax == Syntax::xml) return read_xml_statements(file, take_or_advise);
  if (syntax == Syntax::osc) return read_osc_statements(file, take_or_advise);
  read_yaml_or_json_statements(file, take_or_advise);
}

}  // namespace mda::spatdif
