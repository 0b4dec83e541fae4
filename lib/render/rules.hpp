// What a renderer can have to say. What a stream would make it repeat, it says once.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "mda/diagnostics.hpp"

namespace mda::rule {

// clang-format off
inline constexpr Rule outside_patches{"outside-patches", Severity::warning, "5.3.4",
    "no loudspeakers surround an object's direction, so it plays from the nearest one that they cover"};
inline constexpr Rule channel_absent{"exception-channel-absent", Severity::warning, "5.3.2",
    "an exception for this layout lists a channel that the layout lacks"};
inline constexpr Rule lfe_dropped{"lfe-dropped", Severity::note, "5.3.1",
    "the layout has no LFE loudspeaker, so the LFE is left out"};
inline constexpr Rule locked{"object-locked", Severity::warning, "7.3.5.2.2",
    "a locked object is muted"};
inline constexpr Rule external_asset{"asset-external", Severity::warning, "6.3.15.2",
    "an object's audio is outside the stream, so it is silent"};
inline constexpr Rule render_limit{"limit-entities-per-slice", Severity::error, "",
    "a slice is beyond the limits on entities or nesting, so part of it is silent"};
inline constexpr Rule hoa_limit{"limit-hoa-order", Severity::error, "",
    "an HOA object's order is above the limit, so it is silent"};
inline constexpr Rule not_interactive{"not-interactive", Severity::warning, "7.3.5.2.1",
    "this is not an interactive object, so it is not adjusted"};
inline constexpr Rule clamped{"adjustment-clamped", Severity::warning, "7.4.6",
    "an adjustment is clamped to the object's bound"};
inline constexpr Rule loudness_unknown{"loudness-unknown", Severity::warning, "7.3.3.2.2",
    "the programme's loudness is not known, so it is not changed"};
inline constexpr Rule target_absent{"target-loudness-absent", Severity::warning, "7.3.3.2.3",
    "the programme has no valid target loudness of its own, so its loudness is not changed"};
inline constexpr Rule dialog_gain_absent{"dialog-gain-absent", Severity::warning, "7.4.4.2.2",
    "the programme has no dialogue gain of its own to apply"};
inline constexpr Rule peak_clips{"true-peak-clips", Severity::warning, "7.4.2.2.9",
    "at the target loudness the true peak will clip; dBTP"};
inline constexpr Rule drc_unknown{"drc-profile-unknown", Severity::warning, "7.4.4.2.1",
    "the programme has no curve by this name that can be applied here"};
inline constexpr Rule drc_built_in{"drc-curve-built-in", Severity::note, "7.4.4.2.1",
    "the programme gives no curve for this profile, so the built-in curve of that name is used"};
inline constexpr Rule head_rate{"head-response-rate", Severity::warning, "",
    "the head responses are for another sample rate, so directions are less exact"};
inline constexpr Rule output_missing{"output-missing", Severity::error, "",
    "an output is missing or null, so its sound is lost; the first such channel"};
inline constexpr Rule selection_unknown{"selection-unknown", Severity::warning, "4.5.8",
    "no switch holds the selected id at present; the choice is kept"};
inline constexpr Rule adjustment_unknown{"adjustment-unknown", Severity::warning, "7.4.6",
    "no entity has the adjusted id at present; the adjustment is kept"};
inline constexpr Rule too_many_adjusted{"limit-adjustments", Severity::error, "",
    "too many other objects are adjusted, so this one is not"};
inline constexpr Rule choice_not_a_number{"choice-not-a-number", Severity::error, "",
    "a listener's choice is not a number, and is ignored"};
inline constexpr Rule choice_held{"choice-out-of-range", Severity::warning, "",
    "a listener's choice is too high, and is held to the limit"};
inline constexpr Rule value_held{"value-out-of-range", Severity::warning, "4.5",
    "no stream could hold this value, so the sound may not be what was meant"};
inline constexpr Rule sample_muted{"sample-not-finite", Severity::warning, "",
    "a sample is not a number or is infinite, and became 0; asset"};
// clang-format on

}  // namespace mda::rule

namespace mda {

class FindingFilter {
 public:
  explicit FindingFilter(DiagnosticSink* sink) : sink_(sink) {}

  /// Reports the rule, unless it has been for the same entity, or much has been said already.
  [[gnu::cold]] void once(const Rule& rule, std::optional<std::uint32_t> entity = {},
                          std::string_view subject = {}, std::optional<double> value = {},
                          std::string_view field = {}) noexcept {
    const Said finding{rule.code.data(), entity};
    const auto end = said_.begin() + static_cast<std::ptrdiff_t>(count_);
    if (sink_ == nullptr || std::find(said_.begin(), end, finding) != end) return;
    // However much has been said, there is room for the first of each kind.
    const bool is_new_kind = std::none_of(
        said_.begin(), end, [&](const Said& said) { return said.first == finding.first; });
    if (count_ >= (is_new_kind ? said_.size() : most_repeats)) return;
    said_[count_++] = finding;
    sink_->report(
        {.rule = rule, .entity = entity, .field = field, .value = value, .subject = subject});
  }

  /// For what a caller did, which is reported each time.
  [[gnu::cold]] void report(const Rule& rule, std::optional<std::uint32_t> entity = {},
                            std::string_view subject = {},
                            std::optional<double> value = {}) const noexcept {
    if (sink_ != nullptr)
      sink_->report({.rule = rule, .entity = entity, .value = value, .subject = subject});
  }

 private:
  using Said = std::pair<const char*, std::optional<std::uint32_t>>;

  static constexpr std::size_t most_repeats = 256;

  DiagnosticSink* sink_;
  std::array<Said, most_repeats + 32> said_{};
  std::size_t count_ = 0;
};

}  // namespace mda
