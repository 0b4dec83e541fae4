#include <algorithm>

#include "formats/rooms/room_rules.hpp"
#include "formats/rooms/rooms.hpp"
#include "model/channels.hpp"
#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

using Words = std::vector<std::string_view>;

class CfgReader {
 public:
  CfgReader(const InputFile& file, Log& log) : file_(file), log_(log), layout_{file.name()} {}

  Layout read() {
    const std::string text = with_plain_spaces(read_whole_text(file_));
    // Loudspeakers first, since other lines may name them before they appear.
    for (const bool wants_loudspeakers : {true, false}) {
      line_ = 0;
      for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        ++line_;
        text_of_line_ = line.substr(0, line.find('#'));
        Words words = split(line);
        words.erase(std::find_if(words.begin(), words.end(),
                                 [](std::string_view word) { return word[0] == '#'; }),
                    words.end());
        if (!words.empty()) read_line(words, wants_loudspeakers);
      }
    }
    text_of_line_ = {};
    if (outputs_ == 0)
      mda::refuse(file_.name(),
                  "this layout has no physical loudspeaker; each needs a line: s NAME CHANNEL "
                  "AZIMUTH ELEVATION");
    warn_of_broken_rules(layout_, places_, log_);
    return layout_;
  }

 private:
  [[nodiscard]] std::string place() const { return fmt::format("{}:{}", file_.name(), line_); }

  [[noreturn]] void refuse(const std::string& cause) const {
    mda::refuse(place(), cause + advice_on_lookalikes(text_of_line_));
  }

  void expect(bool holds, std::string_view form) const {
    if (!holds) refuse(fmt::format("expected \"{}\"", form));
  }

  void read_line(const Words& words, bool wants_loudspeakers) {
    const std::string kind = lowered(words[0]);
    if (kind.size() != 1 || std::string_view("swmpecvk").find(kind) == std::string_view::npos) {
      if (kind.starts_with("//")) refuse("a comment in a .cfg layout starts with #");
      if (kind.find_first_of(",;") != std::string::npos || kind.starts_with('"'))
        refuse(std::string(spreadsheet_advice));
      refuse(shown(words[0]) +
             " does not start a line of a .cfg layout; expected s, w, m, p, e, c, v or k");
    }
    if ((kind == "s") != wants_loudspeakers) return;
    if (kind == "s") add_loudspeaker(words);
    if (kind == "w") mark_lfe(words);
    if (kind == "m") add_feeds(words);
    if (kind == "p") {
      expect(words.size() == 4, "p A B C");
      layout_.patches.push_back({index_of(words[1]), index_of(words[2]), index_of(words[3])});
    } else if (kind == "e") {
      expect(words.size() == 2, "e URI");
      layout_.soundfield = words[1];
    } else if (kind == "c" && words.size() > 1) {
      set_option(words);
    }
  }

  void set_option(const Words& words) {
    const std::string option = lowered(words[1].substr(0, words[1].find_first_of("=:")));
    if (option != "smooth" && option != "decorr") return;
    if (words.size() != 3 || option.size() != words[1].size()) {
      log_.warn(fmt::format("{}: this line is ignored; expected \"c {} 0\" or 1", place(), option));
      return;
    }
    bool& setting = option == "smooth" ? layout_.smoothing : layout_.decorrelation;
    setting = number(words[2], 1) != 0;
  }

  [[nodiscard]] float number(std::string_view word, double largest) const {
    const std::optional<double> value = parse_number(word);
    if (!value && word.contains(',')) refuse(why_not_a_number(word));
    if (!value || std::abs(*value) > largest)
      refuse(fmt::format("{} is not a number from -{} to {}", shown(word), largest, largest));
    return static_cast<float>(*value);
  }

  /// The exact name if there is one, else the same in another letter case.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name, bool exact) const {
    for (std::size_t i = 0; i < layout_.loudspeakers.size(); ++i) {
      const std::string& other = layout_.loudspeakers[i].name;
      if (exact ? other == name : equal_ignoring_case(other, name)) return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t index_of(std::string_view name) const {
    for (const bool exact : {true, false}) {
      if (const auto index = find(name, exact)) return *index;
    }
    refuse("no \"s\" line defines a loudspeaker " + shown(name));
  }

  void add_loudspeaker(const Words& words) {
    expect(words.size() == 5 || words.size() == 6, "s NAME CHANNEL AZIMUTH ELEVATION [URI]");
    // Otherwise "s Top 1 4 30 45" would put loudspeaker Top at azimuth 4.
    if (words.size() == 6 && parse_number(words[5])) {
      refuse(shown(words[5]) +
             " is a number where the URI belongs; a name cannot have blanks, and a loudspeaker has "
             "no distance");
    }
    if (find(words[1], true)) refuse("loudspeaker " + shown(words[1]) + " is defined twice");
    if (layout_.loudspeakers.size() == Limits{}.loudspeakers)
      refuse(fmt::format("this is over the limit of {} loudspeakers", Limits{}.loudspeakers));
    if (words[2] != "*" && !parse_unsigned(words[2]))
      refuse(shown(words[2]) + " is neither a channel number nor *");
    Loudspeaker loudspeaker{std::string(words[1]),
                            words.size() == 6 ? std::string(words[5]) : "",
                            {number(words[3], 360)},
                            {number(words[4], 90)}};
    loudspeaker.is_lfe = is_lfe_uri(loudspeaker.uri);
    if (words[2] != "*") loudspeaker.channel = outputs_++;
    places_.push_back(place());
    const std::optional<std::uint64_t> stated = parse_unsigned(words[2]);
    if (stated &&
        std::ranges::any_of(numbers_, [&](const auto& earlier) { return earlier > stated; }))
      log_.note(file_.name() +
                ": the outputs follow the order of the lines, and not their channel numbers");
    numbers_.push_back(stated);
    layout_.loudspeakers.push_back(loudspeaker);
  }

  void mark_lfe(const Words& words) {
    expect(words.size() == 2, "w NAME");
    const std::optional<std::uint64_t> number =
        find(words[1], false) ? std::nullopt : parse_unsigned(words[1]);
    const auto numbered =
        number ? std::find(numbers_.begin(), numbers_.end(), number) : numbers_.end();
    layout_
        .loudspeakers[numbered != numbers_.end()
                          ? static_cast<std::size_t>(numbered - numbers_.begin())
                          : index_of(words[1])]
        .is_lfe = true;
  }

  void add_feeds(const Words& words) {
    expect(words.size() % 2 == 0, "m NAME TARGET COEFFICIENT...");
    Loudspeaker& loudspeaker = layout_.loudspeakers[index_of(words[1])];
    if (loudspeaker.channel)
      refuse(shown(words[1]) +
             " is not virtual; only a loudspeaker with channel * can be mixed into others");
    for (std::size_t i = 2; i < words.size(); i += 2)
      loudspeaker.feeds.push_back({index_of(words[i]), number(words[i + 1], 100)});
  }

  const InputFile& file_;
  Log& log_;
  Layout layout_;
  std::vector<std::string> places_;  ///< Of each loudspeaker.
  int line_ = 0;
  std::string_view text_of_line_;
  std::size_t outputs_ = 0;
  std::vector<std::optional<std::uint64_t>> numbers_;
};

}  // namespace

Layout read_cfg(const InputFile& file, Log& log) {
  return CfgReader(file, log).read();
}

}  // namespace mda
