#include "common/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "inspect/findings.hpp"

namespace mda {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_kinds = 200;

/// Each place of damage matters, up to a point; a warning is the same wherever it comes.
std::uint64_t times_shown(Severity severity) {
  return severity == Severity::error ? 10 : 1;
}

void print_raw(const std::string& text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

Console::Console(std::string tool)
    : tool_(std::move(tool)),
      is_terminal_(isatty(STDERR_FILENO) != 0),
      next_bar_(Clock::now() + 300ms) {}

void Console::clear_bar() {
  if (shows_bar_) print_raw("\r\033[K");
  shows_bar_ = false;
}

void Console::print(std::string_view kind, const std::string& message) {
  clear_bar();
  print_raw(fmt::format("{}: {}{}{}\n", tool_, kind, kind.empty() ? "" : ": ", message));
}

void Console::take(const Note& note) noexcept {
  const Severity severity = note.severity;
  has_warned_ = has_warned_ || severity == Severity::warning;
  has_met_damage_ = has_met_damage_ || severity == Severity::error;
  if ((severity == Severity::note && is_quiet) || note.code == warnings_are_listed) return;
  // A finding comes again at each place that has it.
  const bool has_place = note.frame || note.byte_offset;
  const std::string& key = has_place ? note.code : note.text;
  const bool has_room = repeats_.size() < most_kinds || repeats_.contains(key);
  Repeats& repeats = repeats_[has_room ? key : "other"];
  repeats.severity = severity;
  if (!has_place && has_room && repeats.count != 0) return;
  if (++repeats.count <= times_shown(severity)) print(word_for(severity), note.text);
}

void Console::progress(double fraction) noexcept {
  if (!is_terminal_ || is_quiet) return;
  if (Clock::now() < next_bar_) return;
  next_bar_ = Clock::now() + 100ms;
  constexpr int width = 30;
  const int done = std::clamp(static_cast<int>(fraction * width), 0, width);
  print_raw(fmt::format("\r{}: [{:#<{}}{:<{}}] {:3.0f}%", tool_, "", done, "", width - done,
                        100 * fraction));
  shows_bar_ = true;
}

void Console::approve() {
  if (is_strict && has_warned_)
    throw FileError(Failure::bad_input,
                    "there were warnings and --strict was given, so the output was not kept");
}

void Console::finish(const std::string& summary) {
  for (const auto& [key, repeats] : repeats_) {
    const std::uint64_t hidden =
        repeats.count - std::min(repeats.count, times_shown(repeats.severity));
    if (hidden != 0)
      print(word_for(repeats.severity),
            fmt::format("[{}] came {} more {}", key, hidden, hidden == 1 ? "time" : "times"));
  }
  repeats_.clear();
  clear_bar();
  if (!is_quiet && !summary.empty()) print("", summary);
}

void Console::fail(const std::string& message) {
  finish("");
  print("error", message);
}

int Console::status() const {
  return has_met_damage_ || (is_strict && has_warned_) ? 1 : 0;
}

}  // namespace mda
