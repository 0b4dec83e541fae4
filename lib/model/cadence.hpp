#pragma once

#include <cstdint>

#include "mda/live.hpp"

namespace mda {

[[nodiscard]] inline bool is_same_rate(FrameRate a, FrameRate b) {
  return std::uint64_t{a.numerator} * b.denominator == std::uint64_t{b.numerator} * a.denominator;
}

/// The lengths of successive frames, which keep to a frame rate exactly and for ever.
class Cadence {
 public:
  Cadence(FrameRate rate, std::uint32_t sample_rate)
      : step_(std::uint64_t{sample_rate} * rate.denominator),
        divisor_(rate.numerator),
        remainder_(divisor_ / 2) {}

  /// Whether every frame has 1 to 65535 samples. The other calls need this.
  [[nodiscard]] bool is_usable() const {
    return divisor_ != 0 && step_ >= divisor_ && longest() <= UINT16_MAX;
  }
  [[nodiscard]] std::uint64_t longest() const { return (step_ + divisor_ - 1) / divisor_; }

  std::uint16_t next() {
    const std::uint64_t length = (remainder_ + step_) / divisor_;
    remainder_ = (remainder_ + step_) % divisor_;
    return static_cast<std::uint16_t>(length);
  }

 private:
  std::uint64_t step_;
  std::uint64_t divisor_;
  std::uint64_t remainder_;
};

}  // namespace mda
