#include "support/log.hpp"

#include <mutex>

namespace mda {
namespace {

/// One for all logs, since a job's reader and writer each have a log and may share a sink. A sink
/// may start a job of its own.
std::recursive_mutex sink_mutex;

constexpr std::size_t most_remembered = 10000;

}  // namespace

Log Log::progress_only() const {
  Log quiet;
  quiet.progress_ = progress_;
  return quiet;
}

void Log::write(const Note& note) {
  if (notes_ == nullptr) return;
  const std::lock_guard lock(sink_mutex);
  if (said_.contains(note.text)) return;
  if (said_.size() < most_remembered) said_.insert(note.text);
  notes_->take(note);
}

void Log::progress(std::uint64_t done, std::uint64_t total) const {
  if (progress_ == nullptr || total == 0) return;
  const std::lock_guard lock(sink_mutex);
  progress_->progress(static_cast<double>(done) / static_cast<double>(total));
}

void Log::approve() const {
  if (notes_ == nullptr) return;
  const std::lock_guard lock(sink_mutex);
  notes_->approve();
}

void LoggedDiagnostics::report(const Diagnostic& diagnostic) noexcept {
  log_.write({.severity = diagnostic.rule.severity,
              .text = file_ + ": " + to_string(diagnostic),
              .code = std::string(diagnostic.rule.code),
              .frame = diagnostic.frame,
              .byte_offset = diagnostic.byte_offset});
}

void Losses::write_to(Log& log, const std::string& file) const {
  for (const auto& [what, count] : counts_) {
    log.write({Severity::warning, fmt::format("{}: {} ({})", file, what, counted(count, "time")),
               "loss", count});
  }
}

}  // namespace mda
