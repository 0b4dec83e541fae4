#include "formats/iab/dlc/base_layer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mda::iab::dlc {
namespace {

/// Half of the symmetric interpolation filter (Table B.1).
constexpr std::array<double, 8> interpolator{-138, 305, -618, 1128, -1952, 3377, -6450, 20688};
constexpr int interpolator_delay = 16;

/// The taps of a half-band low-pass filter at distances 1, 3, 5 and so on. The centre is 1/2.
using HalfBand = std::array<double, 24>;
constexpr int half_band_reach = 2 * std::tuple_size_v<HalfBand> - 1;
static_assert(interpolator_delay + half_band_reach <= DlcNeighbours::reach);

/// A sinc under a Blackman-Harris window: flat to 20 kHz, and 100 dB down from 28 kHz.
HalfBand design_half_band() {
  HalfBand taps{};
  for (std::size_t i = 0; i < taps.size(); ++i) {
    const double angle = std::numbers::pi * static_cast<double>(2 * i + 1);
    const double phase = angle / (half_band_reach + 1);
    const double window = 0.35875 + 0.48829 * std::cos(phase) + 0.14128 * std::cos(2 * phase) +
                          0.01168 * std::cos(3 * phase);
    taps[i] = window * std::sin(angle / 2) / angle;
  }
  return taps;
}

/// Fills `signal` from `known` on, by linear prediction from the samples just before. Burg's method
/// needs no window, which would hide the very end that is to be continued, and is always stable.
void extrapolate(std::span<double> signal, std::size_t known) {
  constexpr std::size_t longest_fit = 400;
  constexpr std::size_t highest_order = 16;
  if (known == signal.size()) return;
  const std::size_t size = std::min(known, longest_fit);
  const std::size_t order = std::min(size / 2, highest_order);

  std::array<double, longest_fit> forward{};
  std::copy_n(&signal[known - size], size, forward.begin());
  auto backward = forward;
  std::array<double, highest_order + 1> filter{1};
  for (std::size_t stage = 1; stage <= order; ++stage) {
    double covariance = 0;
    double power = 1;  // Not zero, for silence.
    for (std::size_t n = stage; n < size; ++n) {
      covariance += forward[n] * backward[n - stage];
      power += forward[n] * forward[n] + backward[n - stage] * backward[n - stage];
    }
    const double reflection = -2 * covariance / power;
    for (std::size_t n = stage; n < size; ++n) {
      const double ahead = forward[n];
      forward[n] += reflection * backward[n - stage];
      backward[n - stage] += reflection * ahead;
    }
    const auto old = filter;
    for (std::size_t m = 1; m <= stage; ++m) filter[m] += reflection * old[stage - m];
  }

  for (std::size_t n = known; n < signal.size(); ++n) {
    signal[n] = 0;
    for (std::size_t m = 1; m <= order; ++m) signal[n] -= filter[m] * signal[n - m];
  }
}

/// Puts `samples` in the middle of `padded`, with what comes before and after them on either side.
void surround(std::span<const std::int32_t> samples, DlcNeighbours neighbours,
              std::span<double> padded) {
  constexpr std::size_t reach = DlcNeighbours::reach;
  const auto before = neighbours.before.last(std::min(neighbours.before.size(), reach));
  const auto after = neighbours.after.first(std::min(neighbours.after.size(), reach));
  const std::span<double> from_known = padded.subspan(reach - before.size());
  auto end = std::copy(before.begin(), before.end(), from_known.begin());
  end = std::copy(samples.begin(), samples.end(), end);
  std::copy(after.begin(), after.end(), end);

  extrapolate(from_known, before.size() + samples.size() + after.size());
  std::ranges::reverse(padded);
  extrapolate(padded, from_known.size());
  std::ranges::reverse(padded);
}

}  // namespace

void upsample(const Signal& base, std::span<std::int32_t> out) {
  // The sums have at most 49 bits, so doubles are exact, and they multiply faster in vectors.
  constexpr std::size_t history = 2 * interpolator.size() - 1;
  const std::span<const std::int32_t> samples = base.samples();
  std::array<double, history + max_base_samples> in;
  std::copy(samples.begin(), samples.end(), std::fill_n(in.begin(), history, 0.0));

  std::array<double, max_base_samples> sums;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    double sum = 0;
    for (std::size_t i = 0; i < interpolator.size(); ++i)
      sum += interpolator[i] * (in[k + i] + in[k + history - i]);
    sums[k] = sum;
  }
  const std::int32_t* delayed = samples.data() - interpolator_delay / 2;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    out[2 * k] = delayed[k];
    out[2 * k + 1] = static_cast<std::int32_t>(static_cast<std::int64_t>(sums[k]) >> 15);
  }
}

void downsample(std::span<const std::int32_t> samples, DlcNeighbours neighbours, unsigned shift,
                std::span<std::int32_t> base) {
  static const HalfBand taps = design_half_band();
  constexpr std::size_t reach = DlcNeighbours::reach;
  std::array<double, max_samples + 2 * reach> padded;
  surround(samples, neighbours, std::span(padded).first(samples.size() + 2 * reach));

  // All the taps but the centre fall on odd samples, which are gathered to make the loops simple.
  constexpr std::size_t centre = reach + interpolator_delay;
  std::array<double, max_base_samples + half_band_reach> odd;
  for (std::size_t k = 0; k < base.size() + half_band_reach; ++k)
    odd[k] = padded[centre - half_band_reach + 2 * k];
  std::array<double, max_base_samples> sums;
  for (std::size_t k = 0; k < base.size(); ++k) sums[k] = padded[centre + 2 * k] / 2;
  for (std::size_t i = 0; i < taps.size(); ++i) {
    const double* earlier = &odd[taps.size() - 1 - i];
    const double* later = &odd[taps.size() + i];
    for (std::size_t k = 0; k < base.size(); ++k) sums[k] += taps[i] * (earlier[k] + later[k]);
  }

  const double scale = std::ldexp(1.0, -static_cast<int>(shift));
  const double full_scale = 0x1p31 * scale;
  for (std::size_t k = 0; k < base.size(); ++k) {
    const double clipped = std::clamp(sums[k] * scale, -full_scale, full_scale - 1);
    base[k] = static_cast<std::int32_t>(clipped + std::copysign(0.5, clipped));
  }
}

}  // namespace mda::iab::dlc
