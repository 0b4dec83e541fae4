// The figures of ITU-R BS.1770 and EBU Tech 3342 for a whole programme. A job may measure hundreds
// of signals, so these use vector kernels. The tests hold them to libebur128.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"
#include "render/meter_kernels.hpp"

namespace mda {

/// What all meters of one layout and sample rate share.
struct LoudnessWeighting {
  /// Throws std::invalid_argument if the rate is absurd.
  LoudnessWeighting(const Layout& layout, std::uint32_t sample_rate);

  kernels::KWeighting filter;
  std::vector<double> lane_weights;
  std::size_t step;  ///< The samples in 100 ms.
};

/// It keeps the power of each 100 ms, which is all that gating needs.
class GatedMeter {
 public:
  /// The weighting must outlive it.
  explicit GatedMeter(const LoudnessWeighting& weighting);

  void add(const Bus& bus, std::size_t first, std::size_t count);
  /// Fills the current 100 ms with silence, and forgets the signal. That step counts only if more
  /// is added.
  void pause();

  /// LUFS, or -inf for silence.
  [[nodiscard]] double integrated() const;
  /// LU.
  [[nodiscard]] double range() const;

 private:
  void weigh(std::size_t lane, std::span<const float> samples);
  void end_step();
  /// The mean power of each window of `length` steps.
  [[nodiscard]] std::vector<double> windows(std::size_t length, std::size_t hop) const;

  const LoudnessWeighting& weighting_;
  std::vector<kernels::KWeighting::State> states_;
  std::vector<float> powers_;
  // Of the current step.
  double energy_ = 0;
  std::size_t filled_ = 0;
};

class TruePeakMeter {
 public:
  TruePeakMeter(std::size_t lanes, std::uint32_t sample_rate);

  void add(const Bus& bus, std::size_t first, std::size_t count);
  /// dBTP, or -inf for silence.
  [[nodiscard]] double decibels() const;

 private:
  using History = std::array<float, kernels::Oversampler::most_taps>;

  kernels::Oversampler filter_;
  std::vector<History> histories_;
  std::vector<float> signal_;
  float peak_ = 0;
};

}  // namespace mda
