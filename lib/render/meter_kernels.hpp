// The inner loops of ITU-R BS.1770, in vector code chosen at run time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace mda::kernels {

/// The K-weighting of annex 1: a shelf and then a high-pass. A recursive filter cannot take several
/// samples at once as it stands. But it is linear, so a block's output and the state after it are
/// sums of what each sample, and each word of the state before it, would give alone.
struct KWeighting {
  static constexpr std::size_t order = 4;
  static constexpr std::size_t longest_block = 8;
  using State = std::array<float, order>;
  using Block = std::array<float, longest_block>;

  explicit KWeighting(std::uint32_t sample_rate);

  /// [k][n] is output n, from a 1 in input sample k or in word k of the state.
  std::array<Block, longest_block> output_from_sample{};
  std::array<Block, order> output_from_state{};
  /// [n] is the state n samples after a 1 in the input.
  alignas(16) std::array<State, longest_block> state_from_sample{};
  /// [n][k] is the state after n + 1 samples, from a 1 in word k.
  alignas(16) std::array<std::array<State, order>, longest_block> state_from_state{};
};

/// Filters the samples, and returns the sum of their squares. Silence is skipped.
[[nodiscard]] double k_weighted_energy(const KWeighting& filter, KWeighting::State& state,
                                       std::span<const float> samples) noexcept;

/// The interpolator of annex 2, which gives the signal between its samples at 192 kHz or more.
struct Oversampler {
  static constexpr std::size_t most_taps = 24;

  explicit Oversampler(std::uint32_t sample_rate);

  std::size_t phases = 0;  ///< The points between two samples.
  std::size_t taps = 0;    ///< Of each phase.
  std::array<std::array<float, most_taps>, 3> weights{};
};

/// The greatest magnitude at and between the samples, of which the first Oversampler::most_taps
/// are only history. There must be at least that many.
[[nodiscard]] float true_peak(const Oversampler& filter, std::span<const float> samples) noexcept;

}  // namespace mda::kernels
