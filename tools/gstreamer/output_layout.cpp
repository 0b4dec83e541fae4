#include "gstreamer/output_layout.hpp"

#include <gst/audio/audio.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

#include "gstreamer/element.hpp"
#include "mda/formats.hpp"
#include "render/layouts.hpp"

namespace mda::gst {
namespace {

constexpr ChannelMask stereo_mask = 0x3;
constexpr ChannelMask mono_mask = 0x4;
constexpr ChannelMask lfe_bits = 0x208;

/// One of the things that downstream takes.
struct Offer {
  std::size_t channels = 2;
  std::optional<ChannelMask> mask;
};

std::vector<Offer> offers_in(const GstCaps* caps) {
  std::vector<Offer> offers;
  for (guint i = 0; i < gst_caps_get_size(caps); ++i) {
    GstStructure* structure = gst_structure_copy(gst_caps_get_structure(caps, i));
    Offer offer;
    if (guint64 mask = 0;
        gst_structure_get(structure, "channel-mask", GST_TYPE_BITMASK, &mask, nullptr))
      offer.mask = mask;
    int channels = offer.mask.value_or(0) != 0 ? std::popcount(*offer.mask) : 2;
    if (gst_structure_has_field(structure, "channels"))
      gst_structure_fixate_field_nearest_int(structure, "channels", channels);
    gst_structure_get_int(structure, "channels", &channels);
    offer.channels = static_cast<std::size_t>(channels);
    if (gst_structure_has_name(structure, "audio/x-raw")) offers.push_back(offer);
    gst_structure_free(structure);
  }
  offers.emplace_back();
  return offers;
}

/// 0 if so many channels have no usual meaning.
ChannelMask usual_mask(std::size_t channels) {
  if (channels == 1) return mono_mask;
  if (channels <= 8) return gst_audio_channel_get_fallback_mask(static_cast<int>(channels));
  for (const StandardLayout& layout : standard_layouts()) {
    if (layout.channels().size() == channels) return mask_of(layout);
  }
  return 0;
}

Loudspeaker loudspeaker_for(const Channel& channel) {
  return {std::string(channel.name), std::string(channel.uri), channel.azimuth, channel.elevation,
          channel.is_lfe()};
}

/// For positions that no built-in layout has, such as 2.1, quad and 6.1.
std::optional<Layout> room_with(const std::vector<const Channel*>& channels, ChannelMask mask) {
  const ChannelMask without_lfes = mask & ~lfe_bits;
  const bool is_folded = without_lfes == mono_mask || without_lfes == stereo_mask;
  if (!is_folded && (mask & stereo_mask) != stereo_mask) return std::nullopt;
  Layout room;
  if (is_folded) room = load_layout(without_lfes == mono_mask ? "mono" : "stereo");
  for (const Channel* channel : channels) {
    if (is_folded && !channel->is_lfe()) continue;
    Loudspeaker added = loudspeaker_for(*channel);
    added.channel = channel_count(room);
    room.loudspeakers.push_back(added);
  }
  if (is_folded) return room;
  const bool has_rear = std::ranges::any_of(channels, [](const Channel* channel) {
    return channel->elevation.value == 0 && std::abs(channel->azimuth.value) > 90;
  });
  // As in stereo, the surrounds then fold into left and right, which are the first two.
  for (std::size_t side = 0; side < 2 && !has_rear; ++side) {
    room.loudspeakers.push_back(loudspeaker_for(*channel_called(side == 0 ? "Ls" : "Rs")));
    room.loudspeakers.back().feeds = {{side, std::sqrt(0.5F)}};
  }
  add_virtual_loudspeakers(room);
  return room;
}

OutputLayout positioned(Layout layout, ChannelMask mask) {
  OutputLayout output{.layout = std::move(layout), .mask = mask};
  for (const Channel* channel : channels_at(mask).channels) {
    const auto found =
        std::ranges::find(output.layout.loudspeakers, channel->name, &Loudspeaker::name);
    output.order.push_back(found->channel.value_or(0));
  }
  return output;
}

std::optional<OutputLayout> layout_for(const Offer& offer) {
  const ChannelMask mask = offer.mask.value_or(0) != 0 ? *offer.mask : usual_mask(offer.channels);
  const PositionedChannels found = channels_at(mask);
  if (found.channels.size() != offer.channels) return std::nullopt;
  std::optional<Layout> layout = found.layout != nullptr ? built_in_layout(found.layout->name)
                                                         : room_with(found.channels, mask);
  if (!layout) return std::nullopt;
  return positioned(std::move(*layout), mask);
}

OutputLayout forced_layout(const Layout& layout, const StandardLayout* standard,
                           const Offer& offer) {
  if (standard != nullptr) {
    // Downstream may have other names for the same loudspeakers, such as "side" for "rear".
    const bool is_same = offer.mask && std::ranges::is_permutation(
                                           standard->channels(), channels_at(*offer.mask).channels);
    return positioned(layout, is_same ? *offer.mask : mask_of(*standard));
  }
  const bool is_binaural = layout.kind == Layout::Kind::binaural;
  OutputLayout output{layout, std::vector<std::size_t>(is_binaural ? 2 : channel_count(layout)),
                      is_binaural ? stereo_mask : 0};
  std::iota(output.order.begin(), output.order.end(), 0);
  return output;
}

CapsRef raw_caps(std::size_t channels, ChannelMask mask, std::uint32_t rate) {
  CapsRef caps(gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING, GST_AUDIO_NE(F32),
                                   "layout", G_TYPE_STRING, "interleaved", "rate", G_TYPE_INT,
                                   static_cast<int>(rate), "channels", G_TYPE_INT,
                                   static_cast<int>(channels), nullptr));
  if (channels > 1)
    gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK, guint64{mask}, nullptr);
  return caps;
}

}  // namespace

OutputLayout negotiate_layout(GstPad* source, const std::optional<ForcedLayout>& forced,
                              std::uint32_t rate) {
  // With no filter, a converter lists first what lies beyond it, even in another sample format.
  const CapsRef allowed(gst_pad_peer_query_caps(source, nullptr));
  for (const Offer& offer : offers_in(allowed.get())) {
    std::optional<OutputLayout> output =
        forced ? forced_layout(forced->layout, layout_called(forced->name), offer)
               : layout_for(offer);
    if (!output) continue;
    output->caps = raw_caps(output->order.size(), offer.mask == 0U ? 0 : output->mask, rate);
    if (gst_caps_can_intersect(output->caps.get(), allowed.get())) return std::move(*output);
  }
  if (GST_PAD_IS_FLUSHING(source)) throw FlowStopped(GST_FLOW_FLUSHING);
  throw std::runtime_error("downstream does not take " +
                           (forced ? "the layout " + forced->name : "any known layout") +
                           " as F32 at " + std::to_string(rate) +
                           " Hz; add audioconvert and audioresample, or give a channel-mask");
}

}  // namespace mda::gst
