// Each filter length has a loop of its own, which the compiler unrolls. Orders are rounded up to a
// multiple of four with zero taps, so there are only eight.
#include "formats/iab/dlc/predictor.hpp"

#include <algorithm>

namespace mda::iab::dlc {
namespace {

/// Tap p weighs the sample p + 1 back. The standard's minus sign is already applied.
using Taps = std::array<std::int64_t, Signal::history>;

Taps taps_of(const Predictor& predictor) {
  std::array<std::int32_t, max_order + 1> direct{1 << tap_fraction_bits};
  for (unsigned j = 1; j <= predictor.order; ++j) {
    const std::int64_t reflection = (predictor.codes[j - 1] - 512) * 2048;
    const auto old = direct;
    for (unsigned m = 1; m <= j; ++m) {
      const std::int64_t step = (reflection * old[j - m]) >> tap_fraction_bits;
      direct[m] = static_cast<std::int32_t>(old[m] + step);
    }
  }
  Taps taps{};
  for (unsigned p = 0; p < predictor.order; ++p) taps[p] = -std::int64_t{direct[p + 1]};
  return taps;
}

/// The prediction of `*sample`. In a decoder, `previous` is only just known, so it comes in a
/// register and is added last. The sum is unsigned because a damaged stream can overflow it.
template <int Length>
std::int64_t predicted(const Taps& taps, const std::int32_t* sample, std::int32_t previous) {
  std::uint64_t sum = 0;
#pragma GCC unroll 32
  for (int p = Length - 1; p > 0; --p) sum += static_cast<std::uint64_t>(taps[p] * sample[-1 - p]);
  sum += static_cast<std::uint64_t>(taps[0] * previous);
  return static_cast<std::int64_t>(sum) >> tap_fraction_bits;
}

template <int Length>
void add_with(const Taps& taps, std::int32_t* samples, std::size_t count) {
  std::int32_t previous = samples[-1];
  for (std::size_t n = 0; n < count; ++n) {
    const std::int64_t prediction = predicted<Length>(taps, samples + n, previous);
    previous = static_cast<std::int32_t>(samples[n] + prediction);
    samples[n] = previous;
  }
}

template <int Length>
bool subtract_with(const Taps& taps, const std::int32_t* samples,
                   std::span<std::int32_t> residuals) {
  constexpr std::int64_t limit = 1 << 30;
  for (std::int32_t& residual : residuals) {
    const std::int64_t prediction = predicted<Length>(taps, samples, samples[-1]);
    if (prediction < -limit || prediction > limit) return false;
    residual = static_cast<std::int32_t>(*samples - prediction);
    ++samples;
  }
  return true;
}

unsigned kernel_for(const Predictor& predictor) {
  return (predictor.order - 1) / 4;
}

}  // namespace

void add_prediction(const Predictor& predictor, Signal& signal, std::size_t first,
                    std::size_t count) {
  static constexpr std::array kernels{add_with<4>,  add_with<8>,  add_with<12>, add_with<16>,
                                      add_with<20>, add_with<24>, add_with<28>, add_with<32>};
  if (predictor.order == 0) return;
  kernels[kernel_for(predictor)](taps_of(predictor), signal.samples().data() + first, count);
}

bool subtract_prediction(const Predictor& predictor, const Signal& signal, std::size_t first,
                         std::span<std::int32_t> residuals) {
  static constexpr std::array kernels{subtract_with<4>,  subtract_with<8>,  subtract_with<12>,
                                      subtract_with<16>, subtract_with<20>, subtract_with<24>,
                                      subtract_with<28>, subtract_with<32>};
  const std::int32_t* samples = signal.samples().data() + first;
  if (predictor.order == 0) {
    std::copy_n(samples, residuals.size(), residuals.begin());
    return true;
  }
  return kernels[kernel_for(predictor)](taps_of(predictor), samples, residuals);
}

}  // namespace mda::iab::dlc
