// The one way for a job to say what did not stop it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_set>

#include "support/error.hpp"

namespace mda {

/// Passes notes to a NoteSink, if there is one. Any thread may call it. The same words are passed
/// on only once, so callers need not remember what they have said.
class Log {
 public:
  explicit Log(NoteSink* sink = nullptr) : notes_(sink), progress_(sink) {}
  /// For a first reading of the input, whose notes the second will repeat.
  [[nodiscard]] Log progress_only() const;

  void write(const Note& note);
  void note(const std::string& text) { write({Severity::note, text}); }
  void warn(const std::string& text) { write({Severity::warning, text}); }
  void progress(std::uint64_t done, std::uint64_t total) const;
  /// Call just before an output is made final. It throws if what was said forbids that.
  void approve() const;

 private:
  NoteSink* notes_;
  NoteSink* progress_;
  std::unordered_set<std::string> said_;
};

/// Turns the core's findings about one file into notes.
class LoggedDiagnostics : public DiagnosticSink {
 public:
  LoggedDiagnostics(std::string file, Log& log) : file_(std::move(file)), log_(log) {}
  void report(const Diagnostic& diagnostic) noexcept override;

 private:
  std::string file_;
  Log& log_;
};

/// Counts what a conversion cannot carry, so that each kind of loss becomes one note.
class Losses {
 public:
  /// `what` is a sentence, such as "zone exclusion was dropped".
  void add(const std::string& what, std::uint64_t count = 1) { counts_[what] += count; }
  [[nodiscard]] const std::map<std::string, std::uint64_t>& counts() const { return counts_; }
  void write_to(Log& log, const std::string& file) const;

 private:
  std::map<std::string, std::uint64_t> counts_;
};

}  // namespace mda
