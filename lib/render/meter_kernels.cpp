#include "render/meter_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "bits/simd_targets.hpp"

// Highway compiles this file once for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/meter_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mda::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Samples = hn::CappedTag<float, KWeighting::longest_block>;

HWY_INLINE bool is_all_zero(std::span<const float> samples) {
  const Samples d;
  if (samples.empty()) return true;
  if (samples[0] != 0) return false;
  auto bits = hn::Zero(d);
  std::size_t n = 0;
  for (; n + hn::Lanes(d) <= samples.size(); n += hn::Lanes(d))
    bits = hn::Or(bits, hn::LoadU(d, &samples[n]));
  for (; n < samples.size(); ++n) bits = hn::Or(bits, hn::Set(d, samples[n]));
  return hn::AllTrue(d, hn::Eq(bits, hn::Zero(d)));
}

HWY_INLINE float weigh_singly(const KWeighting& filter, KWeighting::State& state,
                              std::span<const float> samples) {
  float energy = 0;
  for (const float sample : samples) {
    float output = sample * filter.output_from_sample[0][0];
    KWeighting::State next = filter.state_from_sample[0];
    for (float& word : next) word *= sample;
    for (std::size_t k = 0; k < state.size(); ++k) {
      output += state[k] * filter.output_from_state[k][0];
      for (std::size_t i = 0; i < next.size(); ++i)
        next[i] += state[k] * filter.state_from_state[0][k][i];
    }
    state = next;
    energy += output * output;
  }
  return energy;
}

HWY_INLINE float weigh_in_blocks(const KWeighting& filter, KWeighting::State& state,
                                 std::span<const float> samples) {
#if HWY_TARGET == HWY_SCALAR
  return weigh_singly(filter, state, samples);
#else
  const Samples d;
  constexpr std::size_t block = hn::MaxLanes(Samples());
  // The state is repeated in each 128 bits of a vector, since Broadcast works within those.
  const auto repeated = [d](const KWeighting::State& words)
                            HWY_ATTR { return hn::LoadDup128(d, words.data()); };
  const auto& from_state = filter.state_from_state[block - 1];
  HWY_ALIGN KWeighting::Block stored{state[0], state[1], state[2], state[3]};
  auto words = hn::LoadDup128(d, stored.data());
  auto energy = hn::Zero(d);
  std::size_t n = 0;
  for (; n + block <= samples.size(); n += block) {
    auto output = hn::Zero(d);
    auto next = hn::Zero(d);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < block; ++k) {
      const auto sample = hn::Set(d, samples[n + k]);
      output = hn::MulAdd(sample, hn::LoadU(d, filter.output_from_sample[k].data()), output);
      next = hn::MulAdd(sample, repeated(filter.state_from_sample[block - 1 - k]), next);
    }
    const hn::Vec<Samples> word[] = {hn::Broadcast<0>(words), hn::Broadcast<1>(words),
                                     hn::Broadcast<2>(words), hn::Broadcast<3>(words)};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < KWeighting::order; ++k)
      output = hn::MulAdd(word[k], hn::LoadU(d, filter.output_from_state[k].data()), output);
    energy = hn::MulAdd(output, output, energy);
    // In two halves, since the next block waits for this sum.
    next = hn::MulAdd(word[0], repeated(from_state[0]), next);
    const auto half = hn::Mul(word[2], repeated(from_state[2]));
    words = hn::Add(hn::MulAdd(word[1], repeated(from_state[1]), next),
                    hn::MulAdd(word[3], repeated(from_state[3]), half));
  }
  hn::Store(words, d, stored.data());
  std::copy_n(stored.begin(), state.size(), state.begin());
  return hn::GetLane(hn::SumOfLanes(d, energy)) + weigh_singly(filter, state, samples.subspan(n));
#endif
}

double weigh(const KWeighting& filter, KWeighting::State& state, std::span<const float> samples) {
  // After each run a tail is cut, 200 dB down, before it becomes slow denormal numbers.
  constexpr std::size_t run = 256;
  constexpr float inaudible = 1e-10F;
  double energy = 0;
  for (std::size_t first = 0; first < samples.size(); first += run) {
    const std::span<const float> some =
        samples.subspan(first, std::min(run, samples.size() - first));
    if (state == KWeighting::State{} && is_all_zero(some)) continue;
    energy += weigh_in_blocks(filter, state, some);
    for (float& word : state) word = std::abs(word) > inaudible ? word : 0;
  }
  return energy;
}

/// Of the vector of samples that starts here, and of the points that they complete.
template <class Tag>
HWY_INLINE hn::Vec<Tag> peaks_at(Tag d, const Oversampler& filter, const float* samples) {
  auto peak = hn::Abs(hn::LoadU(d, samples));
  for (std::size_t phase = 0; phase < filter.phases; ++phase) {
    auto sum = hn::Zero(d);
    for (std::size_t tap = 0; tap < filter.taps; ++tap)
      sum = hn::MulAdd(hn::LoadU(d, samples - tap), hn::Set(d, filter.weights[phase][tap]), sum);
    peak = hn::Max(peak, hn::Abs(sum));
  }
  return peak;
}

float find_peak(const Oversampler& filter, std::span<const float> samples) {
  if (is_all_zero(samples)) return 0;
  const hn::ScalableTag<float> d;
  auto peaks = hn::Zero(d);
  std::size_t n = Oversampler::most_taps;
  for (; n + hn::Lanes(d) <= samples.size(); n += hn::Lanes(d))
    peaks = hn::Max(peaks, peaks_at(d, filter, &samples[n]));
  float peak = hn::GetLane(hn::MaxOfLanes(d, peaks));
  for (; n < samples.size(); ++n)
    peak = std::max(peak, hn::GetLane(peaks_at(hn::CappedTag<float, 1>(), filter, &samples[n])));
  return peak;
}

}  // namespace mda::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mda::kernels {
namespace {

/// A second-order section, by the bilinear transform of (high s² + band s/Q + 1) / (s² + s/Q + 1).
struct Biquad {
  Biquad(double cycles_per_sample, double q, double high = 1, double band = 1) {
    const double k = std::tan(std::numbers::pi * cycles_per_sample);
    const double a0 = 1 + k / q + k * k;
    a1 = 2 * (k * k - 1) / a0;
    a2 = (1 - k / q + k * k) / a0;
    b0 = (high + band * k / q + k * k) / a0;
    b1 = 2 * (k * k - high) / a0;
    b2 = (high - band * k / q + k * k) / a0;
  }

  double a1, a2, b0, b1, b2;
};

/// The filter sample by sample. At 48 kHz these figures give tables 1 and 2 of annex 1.
class ExactKWeighting {
 public:
  explicit ExactKWeighting(double rate)
      : shelf_(1681.974450955533 / rate, 0.7071752369554196, 1.584864701130855, 1.258720930232562),
        high_pass_(38.13547087602444 / rate, 0.5003270373238773) {}

  float step(double input) {
    const double shelved = shelf_.b0 * input + state[0];
    state[0] = shelf_.b1 * input - shelf_.a1 * shelved + state[1];
    state[1] = shelf_.b2 * input - shelf_.a2 * shelved;
    // The high-pass has a numerator of 1, -2, 1, and poles very near to 1. As a loop round two
    // running sums it stays exact enough in floats, which the usual form would not.
    const double output =
        shelved - (1 - high_pass_.a2) * state[2] - (1 + high_pass_.a1 + high_pass_.a2) * state[3];
    state[2] += output;
    state[3] += state[2];
    return static_cast<float>(output);
  }

  [[nodiscard]] KWeighting::State rounded_state() const {
    return {static_cast<float>(state[0]), static_cast<float>(state[1]),
            static_cast<float>(state[2]), static_cast<float>(state[3])};
  }

  std::array<double, KWeighting::order> state{};

 private:
  Biquad shelf_;
  Biquad high_pass_;
};

}  // namespace

KWeighting::KWeighting(std::uint32_t sample_rate) {
  ExactKWeighting exact(sample_rate);
  for (std::size_t n = 0; n < longest_block; ++n) {
    const float output = exact.step(n == 0 ? 1 : 0);
    for (std::size_t k = 0; k + n < longest_block; ++k) output_from_sample[k][k + n] = output;
    state_from_sample[n] = exact.rounded_state();
  }
  for (std::size_t k = 0; k < order; ++k) {
    exact.state = {};
    exact.state[k] = 1;
    for (std::size_t n = 0; n < longest_block; ++n) {
      output_from_state[k][n] = exact.step(0);
      state_from_state[n][k] = exact.rounded_state();
    }
  }
}

Oversampler::Oversampler(std::uint32_t sample_rate) {
  if (sample_rate >= 192000) return;
  // A sinc under a Hann window that is this many points of the output wide.
  constexpr std::size_t width = 2 * most_taps;
  const std::size_t factor = sample_rate < 96000 ? 4 : 2;
  phases = factor - 1;
  taps = width / factor;
  for (std::size_t point = 0; point < width; ++point) {
    if (point % factor == 0) continue;  // These fall on the samples.
    const double angle = std::numbers::pi * (static_cast<double>(point) - most_taps);
    const double sinc_angle = angle / static_cast<double>(factor);
    const double window = (1 + std::cos(angle / most_taps)) / 2;
    weights[point % factor - 1][point / factor] =
        static_cast<float>(window * std::sin(sinc_angle) / sinc_angle);
  }
}

HWY_EXPORT(weigh);
HWY_EXPORT(find_peak);

double k_weighted_energy(const KWeighting& filter, KWeighting::State& state,
                         std::span<const float> samples) noexcept {
  return HWY_DYNAMIC_DISPATCH(weigh)(filter, state, samples);
}

float true_peak(const Oversampler& filter, std::span<const float> samples) noexcept {
  return HWY_DYNAMIC_DISPATCH(find_peak)(filter, samples);
}

}  // namespace mda::kernels
#endif
