// The allocentric panners of ITU-R BS.2127, for Cartesian objects: points and boxes in a cube.
#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "render/ear/parameters.hpp"

namespace mda::ear {

using SpeakerSet = std::bitset<max_speakers>;

/// Where the loudspeaker stands in the cube. Only M±SC follow their real positions.
[[nodiscard]] Vec3 place_in_room(const Speaker& speaker);

class RoomPanner {
 public:
  /// LFEs and the excluded loudspeakers take no part. At least one other must remain.
  explicit RoomPanner(std::span<const Speaker> speakers, SpeakerSet excluded = {});

  [[nodiscard]] Gains pan(Vec3 place) const noexcept;
  [[nodiscard]] Gains pan(Vec3 place, Size size) const noexcept;

 private:
  static constexpr std::size_t grid_size = 40;
  using Samples = std::array<double, grid_size>;

  /// A coordinate, and the neighbours with which it shares a source. They are infinite at an end.
  struct Law {
    double below;
    double at;
    double above;

    [[nodiscard]] double share(double coordinate) const;
    bool operator==(const Law&) const = default;
  };
  struct Axis {
    std::size_t samples = grid_size;
    double low = -1;
    bool varies = false;
    std::vector<Law> laws;  ///< Loudspeakers have many in common.
    std::vector<Samples> log_shares;

    [[nodiscard]] double sample(std::size_t k) const {
      return low + (1 - low) * static_cast<double>(k) / static_cast<double>(samples - 1);
    }
  };
  struct Member {
    std::size_t output;
    std::array<std::size_t, 3> laws;
  };
  /// For each law of an axis: the sum over all samples, and over the two at the walls.
  struct Sums {
    Gains all{};
    Gains walls{};
  };

  [[nodiscard]] Sums sum_along(std::size_t axis, double centre, double size, double exponent) const;
  [[nodiscard]] double interior_weight(const Coordinates& centre, const Coordinates& sizes) const;

  std::array<Axis, 3> axes_;
  std::vector<Member> members_;
};

}  // namespace mda::ear
