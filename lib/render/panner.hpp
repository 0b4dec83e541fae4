#pragma once

#include <cmath>
#include <cstddef>
#include <span>

namespace mda {

/// Where an object is and how large, in degrees, with the defaults filled in.
struct Pose {
  double azimuth = 0;  ///< -180 to 180, positive to the right.
  double elevation = 0;
  double aperture = 0;
  double divergence = 0;
  double radius = 1;
};

/// Gains come in arrays padded with zeros to a multiple of this, so that kernels need no tails.
inline constexpr std::size_t gain_block = 8;

[[nodiscard]] constexpr std::size_t padded_size(std::size_t lanes) {
  return (lanes + gain_block - 1) / gain_block * gain_block;
}

/// Scales to unit power. A lone gain becomes exactly 1, which keeps beds bit-exact.
inline void normalise(std::span<float> gains) {
  float sums[4] = {};
  for (std::size_t i = 0; i < gains.size(); i += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += gains[i + k] * gains[i + k];
  }
  const float norm = std::sqrt(sums[0] + sums[1] + (sums[2] + sums[3]));
  if (!(norm > 0)) return;
  for (std::size_t i = 0; i < gains.size(); i += 4) {
    for (std::size_t k = 0; k < 4; ++k) gains[i + k] /= norm;
  }
}

/// Turns a pose into a gain for each lane of the bus. Any number of threads may share one.
class Panner {
 public:
  virtual ~Panner() = default;

  /// `gains` arrive as zeros, padded. Returns false if the direction had to be moved.
  virtual bool pan(const Pose& pose, std::span<float> gains) const noexcept = 0;
};

}  // namespace mda
