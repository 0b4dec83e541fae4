#include "formats/spatdif/absorption.hpp"

#include <cmath>
#include <numbers>

namespace mda::spatdif {

void Absorption::tune(std::optional<double> cutoff) {
  const double warped = std::tan(std::numbers::pi * cutoff.value_or(0) / pcm_.sample_rate);
  coefficient_ = warped / (1 + warped);
}

std::int32_t Absorption::filtered(std::int32_t sample) {
  const double input = sample * 0x1p-31;
  if (coefficient_ == 0) {
    memory_ = input;
    return sample;
  }
  const double step = (input - memory_) * coefficient_;
  const double output = memory_ + step;
  memory_ = std::abs(output + step) < 1e-20 ? 0 : output + step;  // Denormals are slow.
  return quantised(output, pcm_.encoding);
}

}  // namespace mda::spatdif
