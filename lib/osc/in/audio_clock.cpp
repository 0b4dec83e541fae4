#include "osc/in/audio_clock.hpp"

#include <algorithm>
#include <cmath>

namespace mda::osc {

using namespace std::chrono_literals;

double AudioClock::lead_at(WallTime time) {
  origin_ = origin_.value_or(time);
  return static_cast<double>(position_) -
         std::chrono::duration<double>(time - *origin_).count() * rate_;
}

void AudioClock::advance(std::uint64_t samples, WallTime now) {
  const bool starts = position_ == 0 || now > last_audio_ + 1s || now < last_audio_;
  position_ += samples;
  last_audio_ = now;
  const double lead = lead_at(now);
  if (starts) first_audio_ = now;
  if (starts || now >= second_began_ + 1s) {
    second_began_ = now;
    lead_before_ = starts ? lead : greatest_lead_;
    greatest_lead_ = lead;
  }
  greatest_lead_ = std::max(greatest_lead_, lead);
}

std::uint64_t AudioClock::sample_at(WallTime time, WallTime now) {
  constexpr auto longest_burst = 600ms;
  constexpr double most_drift = 0.03;
  const bool is_flowing = position_ != 0 && last_audio_ >= first_audio_ + longest_burst &&
                          now <= last_audio_ + longest_burst;
  const double lead = is_flowing ? std::max(greatest_lead_, lead_before_) : lead_at(now);
  // Keeping to one figure leaves bundles their exact spacing.
  if (!lead_in_use_ || std::abs(lead - *lead_in_use_) > most_drift * rate_) lead_in_use_ = lead;
  const double sample = static_cast<double>(position_) - lead_at(time) + *lead_in_use_;
  return static_cast<std::uint64_t>(std::max(std::round(sample), 0.0));
}

}  // namespace mda::osc
