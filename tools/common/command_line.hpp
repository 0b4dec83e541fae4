// What the three tools share: parsing, --help, signals and exit statuses. CLI11 stays behind this
// header, since it is slow to compile.
#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/console.hpp"

namespace mda {

struct ToolText {
  std::string name;
  std::string purpose;
  std::string usage;                                          ///< What follows the name.
  std::vector<std::pair<std::string, std::string>> examples;  ///< Arguments, and what they do.
};

class CommandLine {
 public:
  /// Takes the option's value. It calls bad_usage() if that is wrong; the option's name is added.
  using Take = std::function<void(const std::string&)>;

  explicit CommandLine(ToolText text);
  ~CommandLine();

  /// The options that are added next are listed under this in --help.
  void heading(std::string title);

  void flag(const std::string& names, bool& is_set, const std::string& help);
  void option(const std::string& names, const std::string& value_name, const std::string& help,
              Take take);
  void repeatable(const std::string& names, const std::string& value_name, const std::string& help,
                  Take take);

  template <class T, class Target>
  void choice(const std::string& names, std::vector<std::pair<std::string_view, T>> choices,
              Target& target, const std::string& help) {
    std::vector<std::string_view> words;
    words.reserve(choices.size());
    for (const auto& [word, value] : choices) words.push_back(word);
    choice_of(names, words, help,
              [choices, &target](std::size_t index) { target = choices[index].second; });
  }

  /// -o and --force.
  void output(std::string& path, bool& may_replace, const std::string& help);
  /// --frame-rate, --start and --duration.
  void time_options(std::optional<FrameRate>& frame_rate, const std::string& frame_rate_help);
  /// After parsing. Timecode counts at --frame-rate, else at the input's own rate, else at 25.
  [[nodiscard]] TimeRange range_in(const FileReader& input, FrameRate usual = {}) const;
  /// The same, for any input. Its rate is asked for only if it is needed.
  [[nodiscard]] TimeRange range_at(const std::function<std::optional<FrameRate>()>& video_rate,
                                   FrameRate usual = {}) const;

  /// Throws if both kinds were given.
  void forbid_together(const std::string& name, std::initializer_list<const char*> others) const;
  /// Throws if the first was given and the second was not.
  void needs(const std::string& name, const std::string& other) const;
  [[nodiscard]] bool has(const std::string& name) const;
  /// Throws unless there is at least one.
  [[nodiscard]] const std::vector<std::string>& inputs() const;

  /// Parses, does the work, and returns the exit status. `work` returns its own.
  int run(int argc, char** argv, const std::function<int(Console&)>& work);

 private:
  void choice_of(const std::string& names, const std::vector<std::string_view>& words,
                 const std::string& help, const std::function<void(std::size_t)>& take);

  struct State;
  std::unique_ptr<State> state_;
};

/// Whether the name ends in one of these, such as ".wav", in any letter case.
[[nodiscard]] bool has_suffix(const std::string& path, std::initializer_list<const char*> suffixes);
[[nodiscard]] double number_argument(const std::string& text, double min, double max);
[[nodiscard]] unsigned whole_argument(const std::string& text, unsigned min, unsigned max);

}  // namespace mda
