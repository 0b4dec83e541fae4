// The channels that an IAB bed can have (10.4), and the rooms that a condition can name.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "mda/layout.hpp"
#include "model/channels.hpp"

namespace mda::iab {

struct BedChannelKind {
  std::uint32_t id = 0;
  std::string_view name;  ///< As engineers say it.
  /// The toolkit's channel, by its name in BS.2051. Empty if there is none.
  std::string_view channel_name;
  std::string_view uri;  ///< DTS's name for the loudspeaker, if there is no such channel.
  /// Where it is panned in a room that lacks it, as in DTS's renderer.
  Degrees azimuth;
  Degrees elevation;

  [[nodiscard]] const Channel* channel() const { return channel_called(channel_name); }
};

/// What an exception calls it. For the top four that is DTS's name, which 5.1.4 answers to as well.
[[nodiscard]] std::string_view uri_of(const BedChannelKind& kind);
[[nodiscard]] inline bool is_lfe_channel(const BedChannelKind& kind) {
  return kind.channel_name.starts_with("LFE");
}

/// In the order of their ids.
[[nodiscard]] std::span<const BedChannelKind> bed_channel_kinds();
/// Null if the id is reserved.
[[nodiscard]] const BedChannelKind* bed_channel_kind(std::uint32_t id);

/// In 7.1.2 the top side pair stands for the whole length of the ceiling, as a cinema's two arrays
/// do. This gives such a room a virtual loudspeaker in each top corner, which feeds its own side.
void add_top_corners(Layout& layout);

struct UseCase {
  std::uint8_t code = 0;
  std::string_view name;
  std::string_view soundfield;
  std::string_view channel_names;  ///< With a blank on both sides of each.
};

[[nodiscard]] std::span<const UseCase> use_cases();
/// Null if no use case names that room.
[[nodiscard]] const UseCase* use_case_for(std::string_view soundfield);

}  // namespace mda::iab
