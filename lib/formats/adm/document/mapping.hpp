// The values that ADM and MDA both have, but in different terms. Each pair are inverses.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "flow/room_place.hpp"
#include "flow/timeline/path.hpp"
#include "model/channels.hpp"
#include "render/ear/parameters.hpp"

namespace mda::adm {

struct Extent {
  double aperture = 0;
  double divergence = 0;
};

/// After the EAR's distance rule, by which an object inside the room spreads.
[[nodiscard]] Extent extent_of(ear::Size size, double distance);
/// The nearest, since at a distance other than 1 not every extent has a size.
[[nodiscard]] ear::Size size_of(Extent extent, double distance);

/// As if the loudspeakers stood 60° apart. An infinite distance is a snap of 0.
[[nodiscard]] float snap_of(double lock_distance);
[[nodiscard]] double lock_distance_of(float snap);

[[nodiscard]] inline std::uint8_t priority_of(int importance) {
  return static_cast<std::uint8_t>((importance * 255 + 5) / 10);
}
[[nodiscard]] inline int importance_of(std::uint8_t priority) {
  return (priority * 10 + 127) / 255;
}

/// The nearest that a stream can hold. The sign is lost.
[[nodiscard]] Decibels level_of(double amplitude);
[[nodiscard]] double linear(Decibels level);

/// The position and the size of an object, in polar terms.
[[nodiscard]] std::pair<ear::Polar, ear::Size> polar_form(const ear::ObjectParameters& object);
/// All but the gain.
[[nodiscard]] Motion motion_for(const ear::ObjectParameters& object);
/// Whether its channelLock can be a snap, which leaves an object no extent.
[[nodiscard]] bool can_snap(const ear::ObjectParameters& object);

/// A box for each zone, around the nominal positions of its loudspeakers.
[[nodiscard]] std::vector<ear::Zone> exclusion_of(RoomZones closed);
/// Those of which an exclusion leaves no loudspeaker in `room`, which has some in each.
[[nodiscard]] RoomZones zones_closed_by(std::span<const ear::Zone> exclusion,
                                        std::span<const ear::Speaker> room);

/// Whether a fragment is a DirectSpeakers channel, and whether a group is a pack of them.
[[nodiscard]] bool is_loudspeaker(const Entity& entity);
[[nodiscard]] bool is_direct_speakers_bed(const Entity& group);
/// Whether it is in the channel's nominal direction, as nearly as a stream can say.
[[nodiscard]] bool is_at(const Motion& motion, const Channel& channel);

}  // namespace mda::adm
