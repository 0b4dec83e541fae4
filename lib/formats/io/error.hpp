// How work with files fails, and how it says what did not stop it.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>

#include "mda/diagnostics.hpp"
#include "model/text.hpp"

namespace mda {

/// The values are the tools' exit statuses.
enum class Failure { bad_input = 1, bad_usage = 2, io = 3 };

class Error : public std::runtime_error {
 public:
  Error(Failure kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] Failure kind() const { return kind_; }

 private:
  Failure kind_;
};

/// `place` is a file's name, with its line if there is one.
[[noreturn]] inline void refuse(std::string_view place, std::string_view cause) {
  throw Error(Failure::bad_input, fmt::format("{}: {}", place, cause));
}

[[noreturn]] inline void bad_usage(const std::string& message) {
  throw Error(Failure::bad_usage, message);
}

/// Text from a file, quoted, shortened and safe to print.
[[nodiscard]] inline std::string shown(std::string_view text) {
  constexpr std::size_t longest = 80;
  return '"' + printable(text.substr(0, longest)) + (text.size() > longest ? "...\"" : "\"");
}

/// "1 frame", "2 frames".
[[nodiscard]] inline std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Any thread may call it. This one ignores everything.
class Log {
 public:
  virtual ~Log() = default;

  /// Messages with one key are repeats of each other. An error here means that the input was
  /// damaged, though the work went on.
  virtual void write(Severity /*severity*/, const std::string& /*key*/,
                     const std::string& /*message*/) {}
  /// For a warning that was shown in some other way.
  virtual void count_warning() {}
  /// From 0 to 1.
  virtual void progress(double /*fraction*/) {}
  /// Called before an output is made final. It throws if what was logged forbids that.
  virtual void approve() {}

  void note(const std::string& message) { write(Severity::note, message, message); }
  void warn(const std::string& message) { write(Severity::warning, message, message); }
};

/// Passes the library's findings about one file to a Log.
class LoggedDiagnostics : public DiagnosticSink {
 public:
  LoggedDiagnostics(std::string file, Log& log) : file_(std::move(file)), log_(log) {}

  void report(const Diagnostic& diagnostic) noexcept override {
    const std::string line = file_ + ": " + to_string(diagnostic);
    log_.write(
        diagnostic.rule.severity,
        diagnostic.frame || diagnostic.byte_offset ? std::string(diagnostic.rule.code) : line,
        line);
  }

 private:
  std::string file_;
  Log& log_;
};

}  // namespace mda
