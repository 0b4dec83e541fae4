// The loudspeakers that an export can feed directly, and the rooms in which it makes its choices.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/iab/syntax/bed_channels.hpp"
#include "render/room.hpp"

namespace mda::iab {

/// First the twelve of 7.1.4, in the order of home_room(), and then four that it lacks.
namespace speaker {
enum : std::uint8_t { l, r, c, lfe, lss, rss, lrs, rrs, ltf, rtf, ltr, rtr, lts, rts, ls, rs };
}

inline constexpr std::size_t speaker_count = 16;
using SpeakerGains = std::array<float, speaker_count>;
using SpeakerSet = std::bitset<speaker_count>;

inline constexpr SpeakerSet bed_5_1{0b1100'0000'0000'1111};
inline constexpr SpeakerSet bed_7_1_2{0b0011'0000'1111'1111};
/// Dolby's profiles allow no other channels in a bed, so the four in the ceiling become objects.
inline constexpr SpeakerSet widest_bed{0b1111'0000'1111'1111};

[[nodiscard]] const BedChannelKind& kind_of(std::size_t speaker);
/// Lts, Rts, Ls or Rs, if the URI names one of them.
[[nodiscard]] std::optional<std::size_t> speaker_beyond_7_1_4(std::string_view uri);

/// 7.1.4, with its loudspeakers where IAB has them. Its lanes are numbered as above.
[[nodiscard]] const Room& home_room();
/// Pans among the channels of a 7.1.2 bed.
[[nodiscard]] SpeakerGains pan_in_bed(const Pose& pose);

}  // namespace mda::iab
