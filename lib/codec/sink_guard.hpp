// A sink is called in the middle of an object's work, so it must not call that object back.
#pragma once

#include "mda/diagnostics.hpp"

namespace mda {
namespace rule {

inline constexpr Rule called_from_sink{
    "call-from-sink", Severity::error, "",
    "a sink called the object that was reporting to it, and was refused"};

}  // namespace rule

/// Stands between an object and the caller's sink, and so knows when the sink is running.
class SinkGuard final : public DiagnosticSink {
 public:
  explicit SinkGuard(DiagnosticSink* sink) : sink_(sink) {}
  SinkGuard(const SinkGuard&) = delete;
  SinkGuard& operator=(const SinkGuard&) = delete;

  /// The same settings, but reporting through this guard.
  template <class Settings>
  [[nodiscard]] Settings guarded(Settings settings) {
    settings.diagnostics = sink_ != nullptr ? this : nullptr;
    return settings;
  }

  void report(const Diagnostic& diagnostic) noexcept override {
    ++depth_;
    sink_->report(diagnostic);
    --depth_;
  }

  /// Whether a call that is made now comes from the sink. If it does, the sink is told.
  [[nodiscard]] bool refuses_call() noexcept {
    // Only at the first depth, so that a sink that answers each finding with a call does not loop.
    if (depth_ == 1) report({.rule = rule::called_from_sink});
    return depth_ != 0;
  }

 private:
  DiagnosticSink* sink_;
  int depth_ = 0;
};

}  // namespace mda
