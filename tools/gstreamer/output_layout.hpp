// Chooses what a decoder renders to, from what downstream prefers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gstreamer/channel_positions.hpp"
#include "gstreamer/handles.hpp"
#include "mda/layout.hpp"

namespace mda::gst {

/// One that the user has asked for, by its name or its file.
struct ForcedLayout {
  std::string name;
  Layout layout;
};

struct OutputLayout {
  Layout layout;
  /// For each of GStreamer's channels, the layout's channel that it carries.
  std::vector<std::size_t> order;
  ChannelMask mask = 0;  ///< 0 if the channels have no positions.
  CapsRef caps;
};

/// Throws if downstream takes nothing that can be rendered.
[[nodiscard]] OutputLayout negotiate_layout(GstPad* source,
                                            const std::optional<ForcedLayout>& forced,
                                            std::uint32_t rate);

}  // namespace mda::gst
