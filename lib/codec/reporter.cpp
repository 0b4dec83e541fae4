#include "codec/reporter.hpp"

#include <algorithm>

namespace mda {

void Reporter::spoil(const Rule& rule, const Detail& detail) noexcept {
  // After the first fault a player's findings would mostly be its echoes.
  if (is_thorough() || !spoiled_) report(rule, detail);
  spoiled_ = true;
}

void Reporter::mention(const Rule& rule, const Detail& detail) noexcept {
  Rule milder = rule;
  if (!is_thorough()) milder.severity = std::min(rule.severity, Severity::warning);
  report(milder, detail);
}

void Reporter::lint(const Rule& rule, const Detail& detail) noexcept {
  if (is_thorough()) report(rule, detail);
}

void Reporter::report(const Rule& rule, const Detail& detail) noexcept {
  const bool encoding = mode_ == Mode::encoding;
  spoiled_ = spoiled_ || (encoding && rule.severity == Severity::error);
  if (sink_ == nullptr || muted_) return;
  const auto offset = encoding ? std::nullopt : std::optional(frame_offset_ + byte_);
  sink_->report({rule, frame_, offset, entity_, detail.field, detail.value, detail.subject});
}

}  // namespace mda
