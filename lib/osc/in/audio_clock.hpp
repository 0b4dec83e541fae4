// Which sample of a live input belongs to a moment on the wall clock.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "osc/in/message.hpp"

namespace mda::osc {

/// Audio comes in bursts, and only the end of a burst is fresh. So the clock goes by the furthest
/// that the audio has lately been ahead.
class AudioClock {
 public:
  explicit AudioClock(std::uint32_t sample_rate) : rate_(sample_rate) {}

  [[nodiscard]] std::uint64_t position() const { return position_; }
  void advance(std::uint64_t samples, WallTime now);
  [[nodiscard]] std::uint64_t sample_at(WallTime time, WallTime now);

 private:
  /// In samples, by which the audio would lead the wall clock if it had reached its position then.
  [[nodiscard]] double lead_at(WallTime time);

  double rate_;
  std::uint64_t position_ = 0;
  std::optional<WallTime> origin_;
  WallTime first_audio_;
  WallTime last_audio_;
  WallTime second_began_;
  double greatest_lead_ = 0;  ///< In this second,
  double lead_before_ = 0;    ///< and in the one before.
  std::optional<double> lead_in_use_;
};

}  // namespace mda::osc
