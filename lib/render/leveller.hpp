// One gain on all lanes, for a target loudness (7.3.3.2.3) and for dynamic range control (7.4.4).
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "model/continuity.hpp"
#include "render/bus.hpp"
#include "render/listener.hpp"
#include "render/loudness_meter.hpp"
#include "render/room.hpp"
#include "render/rules.hpp"

namespace mda {

struct KnownLoudness {
  float integrated = 0;
  std::optional<float> true_peak;
  bool is_borrowed = false;  ///< From another layout.
};

/// What the programme declares for this layout, or else for the one nearest in size.
[[nodiscard]] std::optional<KnownLoudness> declared_loudness(List<Extension> extensions,
                                                             const Layout& layout) noexcept;

/// The programme's own target in LUFS, if it has one that 7.3.3.2.3 allows.
[[nodiscard]] std::optional<float> stream_target_loudness(List<Extension> extensions) noexcept;

struct FoundDrcCurve {
  const DrcCurve* curve = nullptr;  ///< Null if the programme has no such profile with a known one.
  bool is_guess = false;            ///< It is ours, and shares only its name with the profile.
};

/// Of the profile whose URI is `name` or ends in it.
[[nodiscard]] FoundDrcCurve find_drc_curve(List<Extension> extensions,
                                           std::string_view name) noexcept;

class Leveller {
 public:
  Leveller(const Room& room, const RenderSettings& settings);

  /// `frame` gives the sample rate and the programme's extensions; in a gap it has no slices.
  /// It is not needed after the call.
  void start(const Frame& frame, const Listener& listener) noexcept;
  /// Whether process() changes this frame.
  [[nodiscard]] bool is_active() const { return is_active_; }
  void process(const Bus& bus, std::size_t first, std::size_t count) noexcept;
  void reset() noexcept;

  std::optional<KnownLoudness> measured;  ///< On this layout. It comes before any declared one.

 private:
  std::optional<float> target_for(const Frame& frame, const Listener& listener);
  void aim_at_target(const Frame& frame, const Listener& listener);
  [[nodiscard]] double drc_decibels(double level) const;
  LoudnessMeter* meter_for(std::uint32_t sample_rate);
  void apply(const Bus& bus, std::size_t first, std::size_t count);

  const Layout& layout_;
  FindingFilter findings_;
  bool may_allocate_;
  std::map<std::uint32_t, LoudnessMeter> meters_;
  LoudnessMeter* meter_ = nullptr;  ///< Only while there is a curve to follow.
  std::vector<DrcPoint> curve_;
  std::uint32_t sample_rate_ = 48000;
  bool is_active_ = false;
  std::uint64_t metered_ = 0;
  bool has_played_ = false;
  Glide target_gain_;
  Continuity continuity_;
  std::optional<float> mean_level_;  ///< The programme's, while it is brought to a target.
  double drc_goal_ = 1;
  double drc_gain_ = 1;
};

}  // namespace mda
