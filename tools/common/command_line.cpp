#include "common/command_line.hpp"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>
#include <filesystem>

#include "common/help.hpp"
#include "support/system.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

void on_signal(int signal) {
  caught_signal = signal;
  request_stop();
}

bool is_timecode(std::string_view text) {
  return split(text, ":;").size() == 4;
}

void prepare_process() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // As under nohup.
    action.sa_handler = on_signal;
    action.sa_flags = static_cast<int>(SA_RESETHAND);  // A second Ctrl-C does not wait.
    sigaction(signal, &action, nullptr);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // The write then fails, as on a full disk.
}

}  // namespace

struct CommandLine::State {
  explicit State(ToolText tool_text) : text(std::move(tool_text)), console(text.name) {}

  CLI::Option* add(const std::string& names, const std::string& value_name, const std::string& help,
                   Take take) {
    options.push_back({names, value_name, help, heading});
    const std::string name = names.substr(names.rfind(',') + 1);
    takers.emplace_back(name, std::move(take));
    return app.add_option(names)->expected(1)->allow_extra_args(false);
  }

  void parse(int argc, char** argv) {
    try {
      app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      bad_usage(printable(error.what()));
    }
    bool options_ended = false;
    for (const std::string& word : app.remaining()) {
      if (word == "--" && !std::exchange(options_ended, true)) continue;
      if (!options_ended && word.size() > 1 && word[0] == '-') refuse_option(word);
      inputs.push_back(word);
    }
    for (const auto& [name, take] : takers) {
      try {
        for (const std::string& value : app.get_option(name)->results()) take(value);
      } catch (const FileError& error) {
        bad_usage(name + ": " + error.what());
      }
    }
  }

  [[noreturn]] void refuse_option(const std::string& word) const {
    std::vector<std::string_view> names;
    names.reserve(options.size());
    for (const OptionText& option : options)
      names.push_back(std::string_view(option.names).substr(option.names.rfind(',') + 1));
    const std::string advice = suggestion(word.substr(0, word.find('=')), names);
    bad_usage("unknown option " + shown(word) + (advice.ends_with('?') ? advice : ""));
  }

  ToolText text;
  Console console;
  CLI::App app;
  std::vector<OptionText> options;
  std::string heading = "Options";
  std::vector<std::pair<std::string, Take>> takers;
  std::vector<std::string> inputs;
  // Timecode can be read only once the input is open.
  std::string start = "0";
  std::optional<std::string> duration;
  std::optional<FrameRate> stated_rate;
};

CommandLine::CommandLine(ToolText text) : state_(std::make_unique<State>(std::move(text))) {
  state_->app.set_help_flag();
  state_->app.allow_extras();
}

CommandLine::~CommandLine() = default;

void CommandLine::heading(std::string title) {
  state_->heading = std::move(title);
}

void CommandLine::flag(const std::string& names, bool& is_set, const std::string& help) {
  state_->options.push_back({names, "", help, state_->heading});
  state_->app.add_flag(names, is_set);
}

void CommandLine::option(const std::string& names, const std::string& value_name,
                         const std::string& help, Take take) {
  state_->add(names, value_name, help, std::move(take));
}

void CommandLine::repeatable(const std::string& names, const std::string& value_name,
                             const std::string& help, Take take) {
  state_->add(names, value_name, help, std::move(take))
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void CommandLine::choice_of(const std::string& names, const std::vector<std::string_view>& words,
                            const std::string& help, const std::function<void(std::size_t)>& take) {
  std::string value_name;
  for (const std::string_view word : words)
    value_name.append(value_name.empty() ? "" : "|").append(word);
  option(names, value_name, help, [=](const std::string& value) {
    const auto found = std::find_if(words.begin(), words.end(), [&](std::string_view word) {
      return equal_ignoring_case(word, value);
    });
    if (found == words.end()) bad_usage(shown(value) + " is not one of " + value_name);
    take(static_cast<std::size_t>(found - words.begin()));
  });
}

void CommandLine::output(std::string& path, bool& may_replace, const std::string& help) {
  option("-o,--output", "FILE", help, [&path](const std::string& given) {
    if (given.empty()) bad_usage("the name is empty");
    path = given;
  });
  flag("-f,--force", may_replace, "Replace an output that exists.");
}

void CommandLine::time_options(std::optional<FrameRate>& frame_rate,
                               const std::string& frame_rate_help) {
  option("--frame-rate", "FPS", frame_rate_help, [this, &frame_rate](const std::string& text) {
    frame_rate = state_->stated_rate = parse_frame_rate(text);
    if (!frame_rate) bad_usage(shown(text) + " is not a frame rate, such as 24, 25 or 29.97");
  });
  const auto checked = [](const std::string& text) {
    if (!is_timecode(text) && !parse_time(text))
      bad_usage(fmt::format("{} is not a time; write {}, from 0 on", shown(text), time_forms));
    return text;
  };
  option(
      "--start", "TIME",
      "Start this far into the input. A time is seconds, h:mm:ss.fff, or timecode as hh:mm:ss:ff, "
      "with ;ff for drop-frame.",
      [this, checked](const std::string& text) { state_->start = checked(text); });
  option("--duration", "TIME", "Stop after this long.",
         [this, checked](const std::string& text) { state_->duration = checked(text); });
}

TimeRange CommandLine::range_in(const FileReader& input, FrameRate usual) const {
  return range_at([&input] { return input.video_rate(); }, usual);
}

TimeRange CommandLine::range_at(const std::function<std::optional<FrameRate>()>& video_rate,
                                FrameRate usual) const {
  const bool has_timecode =
      is_timecode(state_->start) || is_timecode(state_->duration.value_or(""));
  std::optional<FrameRate> known = state_->stated_rate;
  if (has_timecode && !known) known = video_rate();
  const FrameRate rate = known.value_or(usual);
  const std::string rate_in_words = frame_rate_in_words(rate) + " frames a second";
  if (has_timecode && !state_->stated_rate) {
    state_->console.take(
        {Severity::note,
         fmt::format("timecode counts {}, {}; --frame-rate states another rate", rate_in_words,
                     known ? "as the input does" : "since the input keeps to no video rate")});
  }
  const auto seconds = [&](std::string_view name, const std::string& text) {
    const std::optional<double> time = parse_time(text, rate);
    if (!time)
      bad_usage(fmt::format("{}: {} is not a time at {}", name, shown(text), rate_in_words));
    return *time;
  };
  TimeRange range{seconds("--start", state_->start)};
  if (state_->duration) range.duration = seconds("--duration", *state_->duration);
  if (range.duration == 0) bad_usage("--duration: it must be more than 0");
  return range;
}

bool CommandLine::has(const std::string& name) const {
  return state_->app.count(name) != 0;
}

void CommandLine::forbid_together(const std::string& name,
                                  std::initializer_list<const char*> others) const {
  for (const char* other : others) {
    if (has(name) && has(other))
      bad_usage(fmt::format("{} and {} do not go together", name, other));
  }
}

void CommandLine::needs(const std::string& name, const std::string& other) const {
  if (has(name) && !has(other)) bad_usage(fmt::format("{} needs {}", name, other));
}

const std::vector<std::string>& CommandLine::inputs() const {
  if (state_->inputs.empty())
    bad_usage(
        fmt::format("no input was named; usage: {} {}", state_->text.name, state_->text.usage));
  return state_->inputs;
}

int CommandLine::run(int argc, char** argv, const std::function<int(Console&)>& work) {
  Console& console = state_->console;
  bool wants_help = false;
  bool wants_version = false;
  heading("General");
  flag("--strict", console.is_strict, "Treat warnings as failure: status 1, and no output file.");
  flag("-q,--quiet", console.is_quiet, "Show no progress, notes or summary.");
  flag("-h,--help", wants_help, "Show this help.");
  flag("--version", wants_version, "Show the version.");
  prepare_process();
  try {
    state_->parse(argc, argv);
    if (!wants_help && !wants_version) {
      const int status = work(console);
      return std::max(status, console.status());
    }
    const std::string version = state_->text.name + " " MDA_VERSION "\n";
    write_fully(STDOUT_FILENO, wants_help ? help_text(state_->text, state_->options) : version,
                "standard output");
    return 0;
  } catch (const Interrupted&) {
    console.finish("");
    std::raise(caught_signal);  // Outputs have been removed; now end as the signal would have.
    return static_cast<int>(Failure::io);
  } catch (const FileError& error) {
    console.fail(error.what());
    if (error.kind() == Failure::bad_usage)
      std::fputs(fmt::format("Try '{} --help'.\n", state_->text.name).c_str(), stderr);
    return static_cast<int>(error.kind());
  } catch (const std::bad_alloc&) {
    console.fail("out of memory");
    return static_cast<int>(Failure::bad_input);
  } catch (const std::system_error& error) {
    console.fail(printable(error.what()));
    return static_cast<int>(Failure::io);
  }
}

bool has_suffix(const std::string& path, std::initializer_list<const char*> suffixes) {
  const std::string suffix = lowered(std::filesystem::path(path).extension().string());
  return std::ranges::contains(suffixes, suffix);
}

double number_argument(const std::string& text, double min, double max) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value < min || *value > max)
    bad_usage(fmt::format("{} is not a number from {} to {}", shown(text), min, max));
  return *value;
}

unsigned whole_argument(const std::string& text, unsigned min, unsigned max) {
  const std::optional<std::uint64_t> value = parse_unsigned(text);
  if (!value || *value < min || *value > max)
    bad_usage(fmt::format("{} is not a whole number from {} to {}", shown(text), min, max));
  return static_cast<unsigned>(*value);
}

}  // namespace mda
