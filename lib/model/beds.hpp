// Beds (7.4.5): a group whose members each belong to one loudspeaker.
#pragma once

#include "bits/arena.hpp"
#include "mda/model.hpp"
#include "model/channels.hpp"

namespace mda {

/// An LFE, or an object at the channel's position that is routed to its loudspeaker where that
/// exists.
[[nodiscard]] inline Entity bed_channel(const Channel& channel, Arena& arena) noexcept {
  if (channel.is_lfe()) return {0, Lfe{}};
  const ChannelGain* gain = arena.make(ChannelGain{{channel.uri}});
  Position position{channel.azimuth};
  if (channel.elevation.value != 0) position.elevation = channel.elevation;
  return {0, Object{.position = position,
                    .channel_exceptions = {arena.make(ChannelException{{}, {gain, 1}}), 1}}};
}

/// With no members yet. The layout is null if the channels are not those of a standard one.
[[nodiscard]] inline Entity bed_group(const StandardLayout* layout, Arena& arena) noexcept {
  BedParameters parameters;
  if (layout != nullptr) parameters.configuration = layout->soundfields[0];
  return {0, Group{}, {arena.make(Extension{GroupExtension{uri::bed, parameters}}), 1}};
}

/// An LFE cannot name its loudspeaker, so a renderer tells two apart by their order in a bed whose
/// configuration has both. This configuration says so of a bed that has no standard layout.
inline constexpr std::string_view two_lfes_configuration = "urn:x-mdatools:layout:two-lfes";

[[nodiscard]] inline Entity bed_group_with_two_lfes(Arena& arena) noexcept {
  const GroupExtension extension{uri::bed, BedParameters{two_lfes_configuration}};
  return {0, Group{}, {arena.make(Extension{extension}), 1}};
}

/// If so, its LFEs go to the first and the second LFE loudspeaker in turn.
[[nodiscard]] inline bool is_bed_with_two_lfes(const Entity& group) {
  const auto* extension = find_extension<GroupExtension>(group.extensions);
  if (extension == nullptr || !extension->bed || !extension->bed->configuration) return false;
  if (*extension->bed->configuration == two_lfes_configuration) return true;
  const StandardLayout* layout = layout_with_soundfield(*extension->bed->configuration);
  return layout != nullptr && layout->channel_names.contains("LFE2");
}

}  // namespace mda
