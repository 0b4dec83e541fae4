// Zone exclusion (EBU Tech 3388, 7.3.8).
#pragma once

#include "render/ear/room_panner.hpp"

namespace mda::ear {

/// The loudspeakers whose nominal positions are in a zone. For an object in the room, a side wall's
/// loudspeaker takes its row with it. If that would leave none, none is excluded.
[[nodiscard]] SpeakerSet excluded_speakers(std::span<const Speaker> speakers,
                                           std::span<const Zone> zones, bool is_in_room);

/// Gives the power of each excluded loudspeaker to its nearest kin.
[[nodiscard]] Gains downmixed(const Gains& gains, std::span<const Speaker> speakers,
                              SpeakerSet excluded);

}  // namespace mda::ear
