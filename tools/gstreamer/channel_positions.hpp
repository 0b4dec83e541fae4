// Between GStreamer's channel positions and the standard loudspeakers.
#pragma once

#include <cstdint>
#include <vector>

#include "model/channels.hpp"

namespace mda::gst {

/// A bit for each GstAudioChannelPosition. Channels are interleaved in the order of their bits.
using ChannelMask = std::uint64_t;

struct PositionedChannels {
  std::vector<const Channel*> channels;    ///< In GStreamer's order.
  const StandardLayout* layout = nullptr;  ///< The one with just these channels, if any.
};

/// Throws if the mask has an unknown position.
[[nodiscard]] PositionedChannels channels_at(ChannelMask mask);
[[nodiscard]] ChannelMask mask_of(const StandardLayout& layout);

}  // namespace mda::gst
