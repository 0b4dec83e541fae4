#pragma once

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

struct PanRequest {
  /// How many a panner takes at once.
  static constexpr std::size_t most = 64;

  Pose pose;
  std::span<float> gains;
};

/// Turns a pose into a gain for each lane of the bus. Any number of threads may share one.
class Panner {
 public:
  virtual ~Panner() = default;

  /// `gains` arrive as zeros, padded. Returns false if the direction had to be moved.
  virtual bool pan(const Pose& pose, std::span<float> gains) const noexcept = 0;

  /// The same for several. Returns false if any direction had to be moved.
  [[nodiscard]] virtual bool pan_all(std::span<const PanRequest> requests) const noexcept {
    bool is_covered = true;
    for (const PanRequest& request : requests) {
      if (!pan(request.pose, request.gains)) is_covered = false;
    }
    return is_covered;
  }
};

}  // namespace mda
