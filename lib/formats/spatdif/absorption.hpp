// The low-pass filter of air absorption (5.4.1).
#pragma once

#include <cstdint>
#include <optional>

#include "audio/audio_source.hpp"

namespace mda::spatdif {

/// The standard gives only a cutoff. This is first order, 3 dB down there, and in the trapezoidal
/// form, which stays smooth while the cutoff moves.
class Absorption {
 public:
  explicit Absorption(PcmFormat pcm) : pcm_(pcm) {}

  /// In hertz. With no cutoff, samples pass unchanged.
  void tune(std::optional<double> cutoff);
  [[nodiscard]] std::int32_t filtered(std::int32_t sample);

 private:
  PcmFormat pcm_;
  double coefficient_ = 0;
  double memory_ = 0;
};

}  // namespace mda::spatdif
