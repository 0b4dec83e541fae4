// The listener's choices. Those that change a level glide to it, so that they do not click.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "mda/render.hpp"
#include "render/selection.hpp"

namespace mda {

/// Moves in a straight line to its target, in 50 ms.
class Glide {
 public:
  [[nodiscard]] float value() const { return value_; }
  [[nodiscard]] float target() const { return target_; }

  void set(float target, bool at_once) {
    if (target != target_) seconds_left_ = 0.05F;
    target_ = target;
    if (at_once) value_ = target;
  }

  void advance(float seconds) {
    value_ =
        seconds >= seconds_left_ ? target_ : value_ + (target_ - value_) * seconds / seconds_left_;
    seconds_left_ = std::max(seconds_left_ - seconds, 0.0F);
  }

 private:
  float value_ = 0;
  float target_ = 0;
  float seconds_left_ = 0;
};

class Listener {
 public:
  struct Adjusted {
    std::uint32_t id = 0;
    std::array<Glide, 5> values;  ///< Azimuth, elevation, aperture, divergence and gain.
  };

  void set_dialog_gain(Decibels gain) noexcept {
    dialog_gain_.set(within(gain.value, 200), !is_playing);
  }

  void use_stream_dialog_gain(bool is_used) noexcept {
    uses_stream_dialog_gain_ = is_used;
    aim_stream_share();
  }

  void set_drc_profile(std::string_view name) noexcept {
    drc_name_length_ = name.copy(drc_name_.data(), drc_name_.size());
    aim_stream_share();
  }

  /// False if too many objects are adjusted already.
  bool adjust(std::uint32_t id, const Adjustment& by) noexcept {
    auto* place = const_cast<Adjusted*>(adjustment_of(id));
    if (place == nullptr) {
      place = std::find_if(
          adjusted_.data(), adjusted_.data() + adjusted_count_, [](const Adjusted& other) {
            return std::all_of(other.values.begin(), other.values.end(),
                               [](const Glide& g) { return g.value() == 0 && g.target() == 0; });
          });
      if (place == adjusted_.data() + adjusted_.size()) return false;
      adjusted_count_ += place == adjusted_.data() + adjusted_count_ ? 1 : 0;
      place->id = id;
    }
    const float targets[] = {by.azimuth.value, by.elevation.value, by.aperture.value,
                             by.divergence.value, by.gain.value};
    for (std::size_t i = 0; i < place->values.size(); ++i)
      place->values[i].set(within(targets[i], 360), !is_playing);
    return true;
  }

  void forget_entities() noexcept {
    selection = {};
    adjusted_count_ = 0;
  }

  void advance(float seconds) noexcept {
    dialog_gain_.advance(seconds);
    stream_share_.advance(seconds);
    for (std::size_t i = 0; i < adjusted_count_; ++i) {
      for (Glide& glide : adjusted_[i].values) glide.advance(seconds);
    }
  }

  [[nodiscard]] const Adjusted* adjustment_of(std::uint32_t id) const noexcept {
    const Adjusted* end = adjusted_.data() + adjusted_count_;
    const Adjusted* found =
        std::find_if(adjusted_.data(), end, [id](const Adjusted& other) { return other.id == id; });
    return found != end ? found : nullptr;
  }

  /// The listener's own gain, and the stream's too if that or DRC was asked for.
  [[nodiscard]] float dialog_decibels(Decibels of_stream) const {
    return dialog_gain_.value() + stream_share_.value() * of_stream.value;
  }
  [[nodiscard]] bool uses_stream_dialog_gain() const { return uses_stream_dialog_gain_; }
  /// Empty while DRC is off.
  [[nodiscard]] std::string_view drc_profile() const {
    return {drc_name_.data(), drc_name_length_};
  }

  Selection selection;
  std::optional<float> target_loudness;
  bool uses_stream_target_loudness = false;
  bool is_playing = false;  ///< Until it is, choices apply at once.

 private:
  /// Also turns a NaN into the lowest value.
  static float within(float value, float bound) {
    return value > -bound ? std::min(value, bound) : -bound;
  }

  void aim_stream_share() {
    stream_share_.set(uses_stream_dialog_gain_ || !drc_profile().empty() ? 1 : 0, !is_playing);
  }

  Glide dialog_gain_;
  Glide stream_share_;  ///< How much of the stream's own dialogue gain applies, from 0 to 1.
  bool uses_stream_dialog_gain_ = false;
  std::array<char, 256> drc_name_{};
  std::size_t drc_name_length_ = 0;
  std::array<Adjusted, 64> adjusted_{};
  std::size_t adjusted_count_ = 0;
};

}  // namespace mda
