// The autocorrelation method, one lattice stage at a time. Codes are coarse where bass needs them
// fine, near -1 and 1, so each is rounded before the next stage is fitted, and later stages make up
// for the rounding. Levinson's shortcuts assume exact stages, so the errors are worked out in full.
#include "formats/iab/dlc/predictor_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mda::iab::dlc {
namespace {

/// One value for each lag or tap, from 0.
using Lags = std::array<double, max_order + 2>;

/// The autocorrelation for each sample, under a window that fades in and out over a quarter each.
Lags autocorrelation(std::span<const std::int32_t> samples, unsigned highest_lag) {
  constexpr std::size_t partial_sums = 32;
  const std::size_t size = samples.size();
  std::array<double, max_samples + partial_sums> windowed;
  std::copy(samples.begin(), samples.end(), windowed.begin());
  std::fill_n(&windowed[size], partial_sums, 0.0);
  const std::size_t fade = size / 4;
  const double step = 1.0 / static_cast<double>(fade + 1);
  for (std::size_t n = 0; n < fade; ++n) {
    const double t = static_cast<int>(n + 1) * step;
    const double gain = t * t * (3 - 2 * t);
    windowed[n] *= gain;
    windowed[size - 1 - n] *= gain;
  }

  // Independent partial sums, which the compiler may put in vectors. The zeros round up the size.
  Lags result{};
  for (unsigned lag = 0; lag <= highest_lag; ++lag) {
    std::array<double, partial_sums> sums{};
    for (std::size_t n = lag; n < size; n += partial_sums) {
      const double* later = &windowed[n];
      const double* earlier = later - lag;
      for (std::size_t i = 0; i < partial_sums; ++i) sums[i] += later[i] * earlier[i];
    }
    result[lag] = std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(size);
  }
  return result;
}

/// The power of a filter's output, and its covariance with the backward error of the next stage.
struct StageErrors {
  double power = 0;
  double covariance = 0;
};

StageErrors errors_of(const Lags& filter, unsigned order, const Lags& correlation) {
  StageErrors errors;
  for (unsigned i = 0; i <= order + 1; ++i) {
    double with_input = 0;
    for (unsigned j = 0; j <= order; ++j)
      with_input += filter[j] * correlation[i > j ? i - j : j - i];
    errors.power += filter[i] * with_input;
    errors.covariance += filter[order + 1 - i] * with_input;
  }
  return errors;
}

/// Up to a constant. Whole residuals cost a bit or so however small their power is.
double promised_bits(double power, std::size_t samples, unsigned order) {
  const double each = 0.5 * std::log2(std::max(power, 0.0) + 0.25);
  return each * static_cast<double>(samples) + order * field::code;
}

}  // namespace

Predictor fit_predictor(std::span<const std::int32_t> samples, unsigned highest_order) {
  // A decoder's taps have 11 whole bits and a sign.
  constexpr double largest_tap = 1024;
  constexpr double tap_unit = 1 << tap_fraction_bits;
  const Lags correlation = autocorrelation(samples, highest_order + 1);

  Predictor predictor;
  Lags filter{1};
  StageErrors errors = errors_of(filter, 0, correlation);
  double fewest_bits = promised_bits(errors.power, samples.size(), 0);
  for (unsigned order = 1; order <= highest_order && errors.power > 0; ++order) {
    const double steps =
        std::round(std::clamp(-512 * errors.covariance / errors.power, -512.0, 511.0));
    predictor.codes[order - 1] = static_cast<std::uint16_t>(steps + 512);
    const double reflection = steps / 512;
    const Lags old = filter;
    // A decoder rounds its taps too, which is enough to spoil a long filter on loud bass.
    for (unsigned m = 1; m <= order; ++m)
      filter[m] += std::floor(reflection * old[order - m] * tap_unit) / tap_unit;
    if (std::ranges::any_of(filter, [](double tap) { return std::abs(tap) > largest_tap; })) break;

    errors = errors_of(filter, order, correlation);
    const double bits = promised_bits(errors.power, samples.size(), order);
    if (bits < fewest_bits) {
      fewest_bits = bits;
      predictor.order = order;
    }
  }
  return predictor;
}

}  // namespace mda::iab::dlc
