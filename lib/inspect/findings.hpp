#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>

#include "support/log.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

/// The code of a note that only says that the output lists warnings.
inline constexpr std::string_view warnings_are_listed = "warnings-listed";

/// Keeps the first few findings of each kind, and counts them all.
class FindingList : public DiagnosticSink {
 public:
  struct Finding {
    Diagnostic diagnostic;  ///< Its subject is kept apart, since that was a view.
    std::string subject;
    std::string line;
  };

  explicit FindingList(DiagnosticSink* also = nullptr) : also_(also) {}

  void report(const Diagnostic& diagnostic) noexcept override;
  /// A job's note about a frame and a byte of the input called `file`.
  void add(const Note& note, std::string_view file);

  [[nodiscard]] std::uint64_t count(Severity severity) const {
    return by_severity_[static_cast<std::size_t>(severity)];
  }
  [[nodiscard]] bool has(std::string_view code) const { return by_code_.contains(code); }
  [[nodiscard]] std::size_t kept_count() const { return kept_.size(); }
  [[nodiscard]] std::string verdict(const std::string& file) const;
  /// A line for each finding kept, then the verdict.
  [[nodiscard]] std::string text(const std::string& file) const;
  /// Tells the log that there were warnings, which the output shows.
  void mention_warnings(const std::string& file, Log& log) const;
  /// Keys for an open map.
  void write_fields(JsonWriter& json) const;

 private:
  /// Returns whether it was kept.
  bool keep(const Diagnostic& diagnostic);

  DiagnosticSink* also_;
  std::set<std::string> texts_;  ///< Codes and messages that are not static.
  std::deque<Finding> kept_;
  std::map<std::string_view, std::uint64_t> by_code_;
  std::uint64_t by_severity_[3] = {};
};

/// For a format that tells a log of its damage: each note with a frame and a byte is a finding.
class NotedFindings : public NoteSink {
 public:
  /// Which notes go on to the log. The rest are about the conversion to MDA.
  enum class Passed { nothing, findings, everything };

  NotedFindings(FindingList& findings, std::string file, Log& log, Passed passed)
      : findings_(findings), file_(std::move(file)), log_(log), passed_(passed) {}

  void take(const Note& note) noexcept override;
  void progress(double fraction) noexcept override;

 private:
  FindingList& findings_;
  std::string file_;
  Log& log_;
  Passed passed_;
};

[[nodiscard]] constexpr std::string_view word_for(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

}  // namespace mda
