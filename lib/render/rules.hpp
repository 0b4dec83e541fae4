// What a renderer can have to say. It says each thing once.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "mda/diagnostics.hpp"

namespace mda::rule {

// clang-format off
inline constexpr Rule outside_patches{"outside-patches", Severity::warning, "5.3.4",
    "no loudspeakers surround an object's direction, so it plays from the nearest that they do"};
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
inline constexpr Rule peak_clips{"true-peak-clips", Severity::warning, "7.4.2.2.9",
    "at the target loudness the true peak will clip; dBTP"};
inline constexpr Rule drc_unknown{"drc-profile-unknown", Severity::warning, "7.4.4.2.1",
    "the programme has no curve by this name that can be applied here"};
inline constexpr Rule head_rate{"head-response-rate", Severity::warning, "",
    "the head responses are for another sample rate, so directions are less exact"};
// clang-format on

}  // namespace mda::rule

namespace mda {

class Remarks {
 public:
  explicit Remarks(DiagnosticSink* sink) : sink_(sink) {}

  /// Reports the rule, unless it has been for the same entity, or much has been said already.
  [[gnu::cold]] void once(const Rule& rule, std::optional<std::uint32_t> entity = {},
                          std::string_view subject = {}, std::optional<double> value = {},
                          std::string_view field = {}) noexcept {
    const Said remark{rule.code.data(), entity};
    const auto end = said_.begin() + static_cast<std::ptrdiff_t>(count_);
    if (sink_ == nullptr || count_ == said_.size() || std::find(said_.begin(), end, remark) != end)
      return;
    said_[count_++] = remark;
    sink_->report(
        {.rule = rule, .entity = entity, .field = field, .value = value, .subject = subject});
  }

 private:
  using Said = std::pair<const char*, std::optional<std::uint32_t>>;

  DiagnosticSink* sink_;
  std::array<Said, 256> said_{};
  std::size_t count_ = 0;
};

}  // namespace mda
