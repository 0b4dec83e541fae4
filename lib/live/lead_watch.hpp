// Watches how long before their turn frames arrive, which is their lead, a second at a time.
//
// Jitter only moves some frames. So the latency is wrong only if every lead in a second is too
// long, or every one is too short.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

namespace mda {

class LeadWatch {
 public:
  struct Verdict {
    std::int64_t correction = 0;  ///< Samples to add to the delay.
    bool is_steady = false;       ///< No frame came much earlier than the latency asks.
  };

  void pass(std::int64_t samples) {
    since_arrival_ += samples;
    longest_read_ = std::max(longest_read_, samples);
  }

  /// Gives a verdict about once a second.
  std::optional<Verdict> arrive(std::int64_t lead, std::int64_t latency, std::int64_t second) {
    most_ = std::max(most_, lead);
    // Of frames that come together, the first shows how low the buffer ran.
    if (since_arrival_ == 0) return std::nullopt;
    least_ = std::min(least_, lead);
    // An outage must not leave the verdict to one or two frames.
    watched_ += std::min(since_arrival_, second / 4);
    since_arrival_ = 0;
    if (watched_ < second) return std::nullopt;

    // The time of an arrival is only known to within a read.
    const std::int64_t tolerance = std::max(latency / 4, longest_read_);
    Verdict verdict{.is_steady = most_ <= latency + tolerance};
    if (least_ > latency + tolerance) verdict.correction = latency - least_;
    if (most_ < latency - tolerance) verdict.correction = latency - most_;
    *this = {};
    return verdict;
  }

 private:
  std::int64_t since_arrival_ = 0;
  std::int64_t longest_read_ = 0;
  std::int64_t watched_ = 0;
  std::int64_t least_ = INT64_MAX;
  std::int64_t most_ = 0;
};

}  // namespace mda
