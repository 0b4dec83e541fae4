// A position means different angles in different company: "rear left" is at 110° in 5.1, and at
// 135° in 7.1. So a mask is read as a whole.
#include "gstreamer/channel_positions.hpp"

#include <gst/audio/audio.h>

#include <algorithm>
#include <stdexcept>

namespace mda::gst {
namespace {

struct Place {
  GstAudioChannelPosition position;
  std::string_view channel;
  /// In a room with one pair of surrounds, if that differs.
  std::string_view in_five = channel;
};

/// In the order of the positions.
constexpr Place places[] = {
    {GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT, "L"},
    {GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT, "R"},
    {GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER, "C"},
    {GST_AUDIO_CHANNEL_POSITION_LFE1, "LFE1"},
    {GST_AUDIO_CHANNEL_POSITION_REAR_LEFT, "Lrs", "Ls"},
    {GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT, "Rrs", "Rs"},
    {GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER, "Lc"},
    {GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER, "Rc"},
    {GST_AUDIO_CHANNEL_POSITION_REAR_CENTER, "Cs"},
    {GST_AUDIO_CHANNEL_POSITION_LFE2, "LFE2"},
    {GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT, "Lss", "Ls"},
    {GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT, "Rss", "Rs"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_LEFT, "Ltf", "U+030"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_RIGHT, "Rtf", "U-030"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_CENTER, "U+000"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_CENTER, "T+000"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_REAR_LEFT, "Ltr", "U+110"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_REAR_RIGHT, "Rtr", "U-110"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_SIDE_LEFT, "Lts"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_SIDE_RIGHT, "Rts"},
    {GST_AUDIO_CHANNEL_POSITION_TOP_REAR_CENTER, "U+180"},
    {GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_CENTER, "B+000"},
    {GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_LEFT, "B+045"},
    {GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_RIGHT, "B-045"},
    {GST_AUDIO_CHANNEL_POSITION_WIDE_LEFT, "Lw"},
    {GST_AUDIO_CHANNEL_POSITION_WIDE_RIGHT, "Rw"},
    {GST_AUDIO_CHANNEL_POSITION_SURROUND_LEFT, "Ls"},
    {GST_AUDIO_CHANNEL_POSITION_SURROUND_RIGHT, "Rs"},
};

/// Masks that the table does not explain, with their channels in GStreamer's order.
struct SpecialMask {
  ChannelMask mask;
  std::string_view channels;
};

constexpr SpecialMask special_masks[] = {
    // GStreamer's first 24 positions are those of 22.2, whose front pair is at 60°.
    {0xFFFFFF,
     "Lw Rw C LFE1 Lrs Rrs L R Cs LFE2 Lss Rss Ltf Rtf U+000 T+000 Ltr Rtr Lts Rts U+180 B+000 "
     "B+045 B-045"},
    {0x103E3F, "L R C LFE1 Lrs Rrs LFE2 Lss Rss Ltf Rtf UH+180"},
};

/// 7.1.2 as a WAV file has to state it, with "top front" for its top sides.
constexpr SpecialMask wav_7_1_2{0x3C3F, "L R C LFE1 Lrs Rrs Lss Rss Lts Rts"};

constexpr ChannelMask bit_of(GstAudioChannelPosition position) {
  return ChannelMask{1} << position;
}

std::vector<const Channel*> channels_of(const SpecialMask& special) {
  const ChannelList list = StandardLayout{.channel_names = special.channels}.channels();
  return {list.begin(), list.end()};
}

bool has_channels(const StandardLayout& layout, const std::vector<const Channel*>& channels) {
  return std::ranges::is_permutation(layout.channels(), channels);
}

std::vector<const Channel*> channels_by_table(ChannelMask mask) {
  const auto has_pair = [mask](GstAudioChannelPosition left) {
    return (mask & 3 * bit_of(left)) != 0 ? 1 : 0;
  };
  const int pairs = has_pair(GST_AUDIO_CHANNEL_POSITION_REAR_LEFT) +
                    has_pair(GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT) +
                    has_pair(GST_AUDIO_CHANNEL_POSITION_SURROUND_LEFT);
  if (mask >> std::size(places) != 0)
    throw std::runtime_error("the channel-mask has a position that is not known");
  std::vector<const Channel*> channels;
  for (const Place& place : places) {
    if ((mask & bit_of(place.position)) != 0)
      channels.push_back(channel_called(pairs <= 1 ? place.in_five : place.channel));
  }
  return channels;
}

}  // namespace

PositionedChannels channels_at(ChannelMask mask) {
  PositionedChannels found{mask == wav_7_1_2.mask ? channels_of(wav_7_1_2)
                                                  : channels_by_table(mask)};
  for (const SpecialMask& special : special_masks) {
    if (mask == special.mask) found.channels = channels_of(special);
  }
  for (const StandardLayout& layout : standard_layouts()) {
    if (found.layout == nullptr && has_channels(layout, found.channels)) found.layout = &layout;
  }
  return found;
}

ChannelMask mask_of(const StandardLayout& layout) {
  for (const SpecialMask& special : special_masks) {
    if (has_channels(layout, channels_of(special))) return special.mask;
  }
  ChannelMask mask = 0;
  for (const Channel* channel : layout.channels()) {
    const Place* place = std::ranges::find_if(places, [channel](const Place& other) {
      return channel_called(other.channel) == channel || channel_called(other.in_five) == channel;
    });
    if (place != std::end(places)) mask |= bit_of(place->position);
  }
  return mask;
}

}  // namespace mda::gst
