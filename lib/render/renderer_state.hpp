// The chain behind Renderer and the two players: mixer, gap fader and output stage.
//
// A frame is mixed whole, while its bytes are still lent. The filters after the mixer cost far
// more, so a player runs them a block at a time, as its audio is taken. The blocks do not depend
// on how much is taken at once, and so neither does the sound.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "codec/sink_guard.hpp"
#include "mda/render.hpp"
#include "render/frame_check.hpp"
#include "render/gap_fader.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {

class Renderer::State {
 public:
  enum class Pace { whole_frames, small_blocks };

  State(const Layout& layout, const RenderSettings& settings, Pace pace);

  // Each of these two drops whatever has not been taken.
  void start_frame(const Frame& frame) noexcept;
  /// At most max_frame_duration.
  void start_gap(std::size_t samples) noexcept;

  /// The next frame does not follow from the last, so no gain ramps between them.
  void forget_gains() noexcept { mixer_.prime({}); }
  /// Likewise, and the two cross-fade.
  void break_off() noexcept;
  /// Passes over the start of the frame just started.
  void skip(std::size_t samples) noexcept { taken_ = processed_ = std::min(samples, left()); }

  [[nodiscard]] std::size_t left() const { return mix_.direct.samples() - taken_; }
  /// Writes `count` samples, at most left(), from `first` on in each output.
  void take(PlanarOutput out, std::size_t first, std::size_t count) noexcept;

  void reset() noexcept;
  /// Whether reset() has been called since this was last asked.
  [[nodiscard]] bool was_reset() noexcept;

  /// False if a slice has so many entities that visiting them might never end, as when a group
  /// holds itself.
  [[nodiscard]] bool is_walkable(const Frame& frame) const noexcept;
  /// Reports a frame that is not valid.
  void check(const Frame& frame) noexcept;
  /// The listener has named this id. The next frame is searched for it.
  void expect(std::uint32_t id, bool in_switch) noexcept;
  /// Reports a choice that is not a number.
  [[nodiscard]] bool is_number(float value, std::string_view what) noexcept;
  /// Reports a chosen level that is too high, and returns the level to use.
  [[nodiscard]] float held_level(float decibels, std::string_view what) noexcept;

  [[nodiscard]] std::size_t channel_count() const { return output_.channel_count(); }
  [[nodiscard]] Listener& listener() { return mixer_.listener; }
  [[nodiscard]] FindingFilter& findings() { return findings_; }
  /// A player shares it, since its renderer can be moved away.
  [[nodiscard]] const std::shared_ptr<SinkGuard>& sink() const { return sink_; }

 private:
  struct Expected {
    std::uint32_t id;
    bool in_switch;
  };

  void start_output(const Frame& frame, bool is_gap);
  void report_missing_ids(const Frame& frame);

  Pace pace_;
  std::shared_ptr<SinkGuard> sink_;
  RenderSettings settings_;
  Room room_;
  Mixer mixer_;
  Mix mix_;
  GapFader fader_;
  OutputStage output_;
  FindingFilter findings_;
  std::unique_ptr<FrameCheck> check_;  ///< Only if there is a sink to tell.
  std::vector<Expected> expected_;
  const Bus* result_ = nullptr;
  std::size_t processed_ = 0;
  std::size_t taken_ = 0;
  std::uint32_t sample_rate_ = 48000;
  bool is_broken_off_ = false;  ///< No frame has been heard since the fader last broke off.
  bool was_reset_ = false;
};

}  // namespace mda
