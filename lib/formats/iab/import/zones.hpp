// Zone gains (10.6): the power that a zone may not have goes to the loudspeakers next to it.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "render/geometry.hpp"

namespace mda::iab {

/// In the order of the stream.
enum Zone : std::size_t {
  screen_left,
  screen_centre,
  screen_right,
  wall_left,
  wall_right,
  rear_left,
  rear_right,
  overhead_left,
  overhead_right,
  zone_count,
};

/// From 0 to 1.
using ZoneGains = std::array<float, zone_count>;

class ZoneMap {
 public:
  /// The place in the cube of each lane's loudspeaker. An LFE has none.
  explicit ZoneMap(const std::vector<std::optional<Vec3>>& places);

  /// Keeps the power of `gains`, which has one for each lane.
  void apply(const ZoneGains& zones, std::span<float> gains) const;

 private:
  struct Member {
    std::size_t lane = 0;
    Vec3 place;
    Zone zone = screen_centre;
  };
  using Zones = std::array<bool, zone_count>;

  [[nodiscard]] Zones neighbours_of(Zone zone, const Zones& open) const;
  /// To the nearest loudspeakers in those zones, or else to the nearest in each. False if none.
  bool hand_over(const Member& from, float power, const Zones& to, bool is_to_each,
                 std::span<float> powers) const;

  std::vector<Member> members_;
  Zones is_present_{};
};

}  // namespace mda::iab
