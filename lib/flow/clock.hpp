// Time in a flow of frames: a count of the samples that have gone by, whose rate may change.
#pragma once

#include <algorithm>
#include <cstdint>

#include "mda/files.hpp"
#include "support/text/words.hpp"

namespace mda {

/// Samples `begin` up to, but not including, `end`.
struct Interval {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  [[nodiscard]] bool is_empty() const { return begin >= end; }
  [[nodiscard]] std::uint64_t length() const { return is_empty() ? 0 : end - begin; }
  [[nodiscard]] bool holds(std::uint64_t time) const { return time >= begin && time < end; }
};

[[nodiscard]] inline Interval overlap(Interval a, Interval b) {
  return {std::max(a.begin, b.begin), std::min(a.end, b.end)};
}

inline constexpr std::uint64_t for_ever = UINT64_MAX / 4;
inline constexpr double longest_frame_seconds = UINT16_MAX / 48000.0;

class Clock {
 public:
  [[nodiscard]] std::uint64_t now() const { return now_; }
  [[nodiscard]] std::uint32_t rate() const { return rate_; }
  [[nodiscard]] double seconds() const {
    return rate_ != 0 ? seconds_before_ + static_cast<double>(now_ - rate_began_) / rate_ : 0;
  }

  void advance(std::uint64_t samples) { now_ += samples; }
  /// From now on; the first rate also counts for what has gone by already.
  void set_rate(std::uint32_t rate) {
    if (rate_ != 0 && rate != rate_) {
      seconds_before_ = seconds();
      rate_began_ = now_;
    }
    rate_ = rate;
  }

  /// Where the time falls if the rate stays as it is.
  [[nodiscard]] std::uint64_t sample_at(double seconds) const {
    return rate_began_ + to_samples(std::max(seconds - seconds_before_, 0.0), rate_);
  }
  /// The end is rounded as a time, not as a length, so that consecutive ranges meet exactly.
  [[nodiscard]] Interval samples_of(const TimeRange& range) const {
    return {sample_at(range.start),
            range.duration ? sample_at(range.start + *range.duration) : for_ever};
  }

 private:
  std::uint64_t now_ = 0;
  std::uint32_t rate_ = 0;
  std::uint64_t rate_began_ = 0;
  double seconds_before_ = 0;
};

}  // namespace mda
