// All that decides an IAB object's gains in one sub-block, but for the room.
#pragma once

#include <optional>

#include "formats/iab/import/zones.hpp"
#include "formats/iab/syntax/cube.hpp"
#include "render/panner.hpp"

namespace mda::iab {

struct Placing {
  Vec3 place;
  OnSphere point;
  Pose pose;
  float amplitude = 1;
  std::optional<double> snap;  ///< The tolerance, as a fraction of the room.
  std::optional<ZoneGains> zones;

  [[nodiscard]] bool depends_on_room() const { return point.radius < 1 || snap || zones; }
  /// Plain panning at its direction is right in every room. Behind and above the listener, the
  /// built-in layouts do not have their loudspeakers in the corners of the cube.
  [[nodiscard]] bool is_plain() const {
    return !depends_on_room() && place.z == 0 && place.y >= 0 && pose.aperture == 0;
  }
};

[[nodiscard]] Placing placing_of(const syntax::Pan& pan);

/// The same place at the height of the ears.
[[nodiscard]] Placing flattened(Placing placing);

/// DTS's renderer centres a wide source on the nearest ring of its virtual sources.
[[nodiscard]] Pose on_grid(Pose pose);

/// In DTS's renderer a loudspeaker's gain changes by no more than 1/480 a sample, so a jump takes
/// longer than most sub-blocks. This is how far one has got at the end of a sub-block.
struct Jump {
  Placing from;
  int sub_blocks = 1;
  float most_change = 1;  ///< In one sub-block.

  [[nodiscard]] float gain_between(float before, float after) const;
};

/// Where an object is bound, and any jump that it may not have finished.
struct Course {
  Placing placing;
  std::optional<Jump> jump;

  /// Goes on by one sub-block. `next` is null if that says nothing new.
  void advance(const Placing* next, unsigned sub_block_size);
};

}  // namespace mda::iab
