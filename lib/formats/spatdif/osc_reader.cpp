// OSC messages as text, one a line: an address, perhaps type tags, and arguments.
#include <algorithm>
#include <vector>

#include "formats/spatdif/statement.hpp"
#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

struct OscWord {
  std::string text;
  bool is_quoted = false;
};

std::string_view after_osc_blanks(std::string_view text) {
  while ((text = trimmed(text)).starts_with(no_break_space))
    text.remove_prefix(no_break_space.size());
  return text;
}

/// Whether the address has a whole row in it, or the values of one joined to its descriptor.
bool is_spreadsheet_row(const OscWord& address) {
  const std::string& text = address.text;
  if (text.starts_with(',') || text.starts_with(';') || text.starts_with("sep=")) return true;
  if (!lowered(text).starts_with("/spatdif/")) return false;
  return text.find_first_of(address.is_quoted ? " \t,;" : ",;", text.rfind('/')) !=
         std::string::npos;
}

/// Up to any comment. Nothing if a quote is left open.
std::optional<std::vector<OscWord>> osc_words(std::string_view line) {
  std::vector<OscWord> words;
  while (!(line = after_osc_blanks(line)).empty() && line[0] != '#' && !line.starts_with("//")) {
    if (line[0] != '"') {
      const std::string_view word = line.substr(0, line.find_first_of(" \t"));
      words.push_back({std::string(word.substr(0, word.find(no_break_space)))});
      line.remove_prefix(words.back().text.size());
      continue;
    }
    words.push_back({"", true});
    for (line.remove_prefix(1); !line.starts_with('"'); line.remove_prefix(1)) {
      if (line.empty()) return std::nullopt;
      // Any other backslash is part of a Windows path.
      if (line.starts_with("\\\"") || line.starts_with("\\\\")) line.remove_prefix(1);
      words.back().text += line[0];
    }
    line.remove_prefix(1);
  }
  // Pure Data and Max end each message with a semicolon.
  if (!words.empty() && !words.back().is_quoted && words.back().text.ends_with(';')) {
    words.back().text.pop_back();
    if (words.back().text.empty()) words.pop_back();
  }
  return words;
}

/// Without their comma, tags are known only by fitting the arguments that follow.
bool are_type_tags(const OscWord& word, std::span<const OscWord> rest) {
  if (word.is_quoted) return false;
  if (word.text.starts_with(','))
    return word.text.find_first_not_of("ifdhsSTF", 1) == std::string::npos;
  if (word.text.size() != rest.size()) return false;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const bool is_numeric = std::string_view("ifdh").find(word.text[i]) != std::string_view::npos;
    if (is_numeric ? !parse_number(rest[i].text) : word.text[i] != 's') return false;
  }
  return true;
}

std::string osc_value(std::span<const OscWord> arguments) {
  if (!arguments.empty() && are_type_tags(arguments[0], arguments.subspan(1))) {
    if (arguments[0].text == ",T") return "true";
    if (arguments[0].text == ",F") return "false";
    arguments = arguments.subspan(1);
  }
  std::string value;
  for (const OscWord& word : arguments) value.append(value.empty() ? "" : " ").append(word.text);
  return value;
}

}  // namespace

bool OscAddresses::read(std::string_view address, Statement& statement) {
  const std::vector<std::string_view> all = split(address, "/");
  std::span<const std::string_view> parts = all;
  const auto skip = [&parts](std::string_view word) {
    const bool is_there = parts.size() > 1 && equal_ignoring_case(parts[0], word);
    if (is_there) parts = parts.subspan(1);
    return is_there;
  };
  const auto take_name = [&] {
    statement.name = percent_decoded(parts[0]);
    parts = parts.subspan(1);
  };
  if (!skip("spatdif")) {
    statement.descriptor = lowered(address);
    return true;
  }
  statement.is_meta = skip("meta");
  if (const bool is_source = skip("source"); is_source || skip("sink")) {
    statement.subject = is_source ? Statement::Subject::source : Statement::Subject::sink;
    take_name();
  } else if (skip("media")) {
    // Either /media/ID/location, or /media/id followed by /media/location.
    statement.subject = Statement::Subject::resource;
    statement.descriptor = "media";
    statement.name = resource_;
    if (parts.size() > 1 && !equal_ignoring_case(parts[0], "loop")) take_name();
    if (equal_ignoring_case(parts[0], "id")) {
      resource_ = statement.value;
      return false;
    }
  }
  for (const std::string_view part : parts)
    statement.descriptor.append(statement.descriptor.empty() ? "" : "/").append(lowered(part));
  return true;
}

void read_osc_statements(const InputFile& file, const TakeStatement& take) {
  const std::string text = read_whole_text(file);
  OscAddresses addresses;
  int number = 0;
  const auto fail = [&](std::string_view cause) {
    refuse(fmt::format("{}:{}", file.name(), number), cause);
  };
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    ++number;
    const std::optional<std::vector<OscWord>> words = osc_words(line);
    if (!words) return fail("a quotation mark is not closed");
    if (words->empty()) continue;
    const std::string& address = words->front().text;
    if (is_spreadsheet_row(words->front())) fail(spreadsheet_advice);
    if (!address.starts_with('/'))
      fail(shown(address) + " is not an OSC address; each line starts with /spatdif/" +
           advice_on_lookalikes(address));
    for (const OscWord& word : *words) {
      if (!word.is_quoted && word.text.starts_with("\u201C"))
        fail(shown(word.text) + " is not quoted" + advice_on_lookalikes(word.text));
    }
    Statement statement{.value = osc_value(std::span(*words).subspan(1)), .line = number};
    if (!addresses.read(address, statement)) continue;
    if (statement.subject != Statement::Subject::scene && statement.name.empty())
      fail("this media has no id; give /spatdif/meta/media/id first");
    if (statement.descriptor.empty())
      fail(shown(address) + " lacks a descriptor, as in /spatdif/source/NAME/position");
    take(statement);
  }
}

}  // namespace mda::spatdif
