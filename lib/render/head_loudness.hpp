// How loud a signal is at the ears when several lanes carry it.
//
// Panning keeps the sum of the squares of the gains, since in a room the powers of loudspeakers
// add. Through head responses their pressures add, so the loudness is a quadratic form in the
// gains, whose matrix is the correlation of the responses under the weighting of BS.1770.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "mda/layout.hpp"

namespace mda {

class HeadLoudness {
 public:
  /// The responses of each lane, all at one sample rate.
  explicit HeadLoudness(const std::vector<const HeadResponse*>& responses);

  /// The weighted power at both ears. The gains are padded. A diffuse signal goes through each
  /// lane's decorrelator, which leaves the lowest frequencies in phase.
  [[nodiscard]] float power(std::span<const float> gains, bool is_diffuse) const noexcept;
  /// What it would be if the powers of the lanes added.
  [[nodiscard]] float power_apart(std::span<const float> gains) const noexcept;

  /// Scales the gains so that power() becomes what power_apart() was. A lone gain stays as it is.
  void correct(std::span<float> gains, bool is_diffuse) const noexcept;

 private:
  [[nodiscard]] float cross_power(std::span<const float> gains, bool is_diffuse) const noexcept;

  std::size_t stride_;
  // The lower triangles, doubled, in padded rows. The diagonal, which they share, is apart.
  std::vector<float> coherent_;
  std::vector<float> diffuse_;
  std::vector<float> diagonal_;
};

/// The gain that turns a power of `together` into one of `apart`, within reason.
[[nodiscard]] float gain_to_match(float apart, float together) noexcept;

}  // namespace mda
