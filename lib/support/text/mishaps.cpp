#include "support/text/mishaps.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

struct Lookalikes {
  char32_t first;
  char32_t last;
  std::string_view what;
  std::string_view remedy;
};

constexpr Lookalikes lookalikes[] = {
    {0xA0, 0xA0, "a no-break space", "type a plain one"},
    {0xAD, 0xAD, "an invisible hyphen", "delete it"},
    {0xB0, 0xB0, "a degree sign", "write the number alone"},
    {0x2000, 0x200A, "a typographic space", "type a plain one"},
    {0x200B, 0x200F, "an invisible character", "delete it"},
    {0x2010, 0x2015, "a typographic dash", "type -"},
    {0x2018, 0x201F, "a curly quote", "type a straight one"},
    {0x2022, 0x2022, "a bullet", "type -"},
    {0x2028, 0x2029, "a Unicode line separator", "use ordinary line ends"},
    {0x202A, 0x202E, "an invisible character", "delete it"},
    {0x202F, 0x202F, "a no-break space", "type a plain one"},
    {0x2060, 0x2069, "an invisible character", "delete it"},
    {0x2212, 0x2212, "a typographic minus", "type -"},
    {0x3000, 0x3000, "a full-width space", "type a plain one"},
    {0xFEFF, 0xFEFF, "an invisible byte-order mark", "delete it"},
    {0xFF01, 0xFF5E, "a full-width character", "type it in ASCII"},
};

/// Of a valid character of two bytes or more.
char32_t code_point_of(std::string_view character) {
  char32_t code = static_cast<unsigned char>(character[0]) & (0x7FU >> character.size());
  for (const unsigned char byte : character.substr(1)) code = code << 6 | (byte & 0x3FU);
  return code;
}

bool is_foreign_to_text(char c) {
  return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' && c != '\f';
}

}  // namespace

std::string advice_on_lookalikes(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = std::max<std::size_t>(utf8_character_length(text), 1);
    const char32_t code = length > 1 ? code_point_of(text.substr(0, length)) : 0;
    for (const Lookalikes& kind : lookalikes) {
      if (code >= kind.first && code <= kind.last)
        return fmt::format("; it has {} (U+{:04X}), so {}", kind.what, std::uint32_t{code},
                           kind.remedy);
    }
    text.remove_prefix(length);
  }
  return {};
}

std::optional<int> line_quoted_as_a_cell(std::string_view text) {
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const bool is_quoted = line.size() > 2 && line.starts_with('"') && line.ends_with('"');
    if (is_quoted && std::string_view(" -{[<").find(line[1]) != std::string_view::npos)
      return number;
  }
  return std::nullopt;
}

void refuse_if_wrapped(const std::string& name, std::string_view text) {
  if (text.starts_with("PK\3\4"))
    refuse(name,
           "this is a ZIP archive or an office document; unpack it, or save it as plain text");
  if (text.starts_with("{\\rtf")) refuse(name, "this is rich text (RTF); save it as plain text");
  if (trimmed(text).starts_with("```"))
    refuse(name, "this is wrapped in a Markdown code fence; delete the lines that start with ```");
  // The first comment would swallow the whole file.
  if (text.starts_with('#') && trimmed(text).find('\n') == std::string_view::npos &&
      text.contains("\u2028"))
    refuse(name, "its lines end in Unicode line separators (U+2028); use ordinary line ends");
}

void refuse_if_nearly_text(const InputFile& file) {
  const std::string text = peek_text(file, 4096);
  refuse_if_wrapped(file.name(), text);
  const auto control = std::ranges::find_if(text, is_foreign_to_text);
  const std::string_view before(text.begin(), control);
  // Binary data seldom goes so far with neither a control character nor a byte beyond ASCII.
  const auto plain = std::ranges::count_if(before, [](char c) { return (c & 0x80) == 0; });
  if (control != text.end() && plain >= 16 && 10 * plain >= 9 * std::ssize(before) &&
      before.contains('\n'))
    refuse_control_character(file.name(), before, *control);
}

void refuse_control_character(const std::string& name, std::string_view before, char control) {
  std::string cause = fmt::format("the control character U+{:04X}", int{control});
  if (control == '\0') cause = "a NUL character, as padding or appended UTF-16 leaves";
  if (control == '\x1B') cause = "an escape character, as a terminal's colour codes leave";
  refuse(fmt::format("{}:{}", name, std::ranges::count(before, '\n') + 1),
         "this is not a text file: it has " + cause);
}

}  // namespace mda
