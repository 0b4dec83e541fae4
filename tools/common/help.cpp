#include "common/help.hpp"

#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t page_width = 80;
constexpr std::size_t help_column = 26;

constexpr std::string_view closing_words =
    "A file called - is standard input or output. The exit status is 0 when the job is done, 1 if "
    "the input was refused or damaged, 2 for bad usage, and 3 if a file could not be read or "
    "written.";

/// Fills lines from `column` on, after `start`.
std::string wrapped(std::string start, std::string_view text, std::size_t column) {
  std::string lines;
  if (column != 0 && start.size() + 2 > column) lines = std::exchange(start, "") + "\n";
  start.resize(column, ' ');
  for (const std::string_view word : split(text)) {
    if (start.size() + 1 + word.size() > page_width)
      lines += std::exchange(start, std::string(column, ' ')) + "\n";
    start.append(start.size() > column ? " " : "").append(word);
  }
  return lines + start + "\n";
}

std::string signature(const OptionText& option) {
  std::string text;
  for (const std::string_view name : split(option.names, ","))
    text.append(text.empty() ? "" : ", ").append(name);
  return option.value_name.empty() ? text : text + " " + option.value_name;
}

}  // namespace

std::string help_text(const ToolText& tool, const std::vector<OptionText>& options) {
  std::string text = "Examples:\n";
  for (const auto& [arguments, effect] : tool.examples)
    text += fmt::format("  {} {}\n      {}\n", tool.name, arguments, effect);
  text += fmt::format("\nUsage: {} {}\n{}", tool.name, tool.usage, wrapped("", tool.purpose, 0));
  std::string_view heading;
  for (const OptionText& option : options) {
    if (option.heading != heading) text += "\n" + option.heading + ":\n";
    heading = option.heading;
    text += wrapped("  " + signature(option), option.help, help_column);
  }
  return text + "\n" + wrapped("", closing_words, 0);
}

}  // namespace mda
