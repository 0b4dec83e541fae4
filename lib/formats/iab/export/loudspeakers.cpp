#include "formats/iab/export/loudspeakers.hpp"

#include "render/layouts.hpp"

namespace mda::iab {
namespace {

constexpr std::uint32_t speaker_channel_ids[speaker_count] = {
    0x00, 0x04, 0x02, 0x0D, 0x05, 0x09, 0x07, 0x08, 0x80, 0x81, 0x82, 0x83, 0x0B, 0x0C, 0x06, 0x0A};

Layout layout_of(SpeakerSet speakers, std::string_view name) {
  Layout layout{std::string(name), std::string(layout_called(name)->soundfields[0])};
  for (std::size_t i = 0; i < speaker_count; ++i) {
    if (!speakers[i]) continue;
    const BedChannelKind& kind = kind_of(i);
    const Channel& channel = *kind.channel();
    // Under DTS's names, the ceiling's loudspeakers take the upper channels of 5.1.4 as well.
    const std::string_view uri = channel.dts_uris[0].empty() ? channel.uri : channel.dts_uris[0];
    layout.loudspeakers.push_back({std::string(kind.name), std::string(uri), kind.azimuth,
                                   kind.elevation, channel.is_lfe(), layout.loudspeakers.size()});
  }
  add_top_corners(layout);
  add_virtual_loudspeakers(layout);
  return layout;
}

}  // namespace

const BedChannelKind& kind_of(std::size_t speaker) {
  return *bed_channel_kind(speaker_channel_ids[speaker]);
}

std::optional<std::size_t> speaker_beyond_7_1_4(std::string_view uri) {
  static const std::array channels = {
      kind_of(speaker::lts).channel(), kind_of(speaker::rts).channel(),
      kind_of(speaker::ls).channel(), kind_of(speaker::rs).channel()};
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (channels[i]->answers_to(uri)) return speaker::lts + i;
  }
  return std::nullopt;
}

const Room& home_room() {
  static const Room room(layout_of(0xFFF, "7.1.4"), {});
  return room;
}

SpeakerGains pan_in_bed(const Pose& pose) {
  static const Room room(layout_of(bed_7_1_2, "7.1.2"), {});
  SpeakerGains by_lane{};
  room.panner->pan(pose, by_lane);
  SpeakerGains gains{};
  std::size_t lane = 0;
  for (std::size_t i = 0; i < speaker_count; ++i) {
    if (bed_7_1_2[i]) gains[i] = by_lane[lane++];
  }
  return gains;
}

}  // namespace mda::iab
