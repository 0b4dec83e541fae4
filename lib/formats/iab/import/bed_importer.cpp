#include "formats/iab/import/bed_importer.hpp"

#include <algorithm>

#include "flow/timeline/beds.hpp"
#include "formats/iab/syntax/codes.hpp"
#include "model/edit.hpp"

namespace mda::iab {
namespace {

constexpr std::uint64_t first_remap_id = 10'000'000;
constexpr std::uint64_t trim_id_step = 500;
/// An LFE cannot have exceptions, so one with a condition is an object. An id must keep its type.
constexpr std::uint64_t conditional_lfe_id_step = 200;

std::uint64_t bed_id(const BedDefinition& bed) {
  return first_bed_id + 1000 * std::uint64_t{bed.meta_id};
}

bool is_same_matrix(const RemapMatrix& a, const RemapMatrix& b) {
  const auto is_same_gain = [](const syntax::Gain& x, const syntax::Gain& y) {
    return x.prefix == y.prefix && x.code == y.code;
  };
  return std::ranges::equal(a.rows, b.rows, [&](const RemapRow& x, const RemapRow& y) {
    return x.channel_id == y.channel_id && std::ranges::equal(x.gains, y.gains, is_same_gain);
  });
}

/// MDA's gains have steps of 0.25 dB, and IAB's of 0.094 dB. So a channel takes the step below its
/// gain, and a quiet second fragment adds the rest.
struct SplitGain {
  double main = 0;
  double trim = 0;
};

SplitGain split_gain(double amplitude) {
  if (amplitude == 0) return {};
  constexpr double inaudible = 0.002;
  const double main = std::pow(10, std::floor(80 * std::log10(amplitude * (1 + inaudible))) / 80);
  return {main, amplitude - main > inaudible * amplitude ? amplitude - main : 0};
}

/// IAB's top side channels are so high that the built-in layouts would pan them to both sides. So
/// they stand lower, and go to the top front and rear where those exist.
void keep_to_its_side(Object& object, const BedChannelKind& kind, Arena& arena) {
  const bool is_left = kind.azimuth.value < 0;
  const std::array<ChannelGain, 2> pair = {
      {{{channel_called(is_left ? "Ltf" : "Rtf")->dts_uris[0]}},
       {{channel_called(is_left ? "Ltr" : "Rtr")->dts_uris[0]}}}};
  const std::span<ChannelGain> gains = arena.copy_array(pair);
  const std::array<ChannelException, 3> all = {{object.channel_exceptions[0],
                                                {{layout_called("7.1.4")->soundfields[0]}, gains},
                                                {{layout_called("5.1.4")->soundfields[0]}, gains}}};
  const std::span<ChannelException> kept = arena.copy_array(all);
  object.channel_exceptions = kept;
  object.position = stored_position(kind.azimuth.value, kind.channel()->elevation.value);
}

}  // namespace

void BedImporter::gather(const BedDefinition& bed) {
  beds_.push_back({&bed, {}});
  gather_version(bed, {});
}

const BedChannelKind* BedImporter::known_channel(std::uint32_t id) {
  const BedChannelKind* kind = bed_channel_kind(id);
  if (kind == nullptr) frame_.lose(fmt::format("the unknown bed channel {:#04x} was left out", id));
  return kind;
}

/// The first child that plays in a room replaces the bed there.
void BedImporter::gather_version(const BedDefinition& bed, Rooms within) {
  Rooms rooms = frame_.rooms_for(bed.use_case).within(within);
  for (const syntax::BedChannel& channel : bed.channels)
    refuse_if_reserved(channel.gain, bed.bit_position);
  for (const BedChild& child : bed.children) {
    if (const BedDefinition* inner = child.bed) {
      gather_version(*inner, rooms);
      rooms = rooms.without(rooms_of(inner->use_case, frame_.played_in));
    } else if (const BedRemap* remap = child.remap) {
      const Rooms remapped = frame_.rooms_for(remap->use_case).within(rooms);
      frame_.count_sound(remapped);
      if (!remapped.is_empty()) gather_remap(*remap, bed, remapped);
      rooms = rooms.without(remapped);
    } else {
      frame_.skip(*child.unknown);
    }
  }
  if (!bed.channels.empty()) frame_.count_sound(rooms);
  if (rooms.is_empty()) return;
  for (const syntax::BedChannel& channel : bed.channels) {
    Feed feed{bed_id(bed) + 1 + channel.channel_id, known_channel(channel.channel_id),
              channel.audio_id, rooms};
    feed.amplitudes.fill(amplitude_of(channel.gain));
    if (feed.channel != nullptr) add(feed);
    if (channel.decorrelation && share_of(*channel.decorrelation) > 0)
      frame_.lose("a bed channel's decorrelation was dropped");
  }
}

void BedImporter::gather_remap(const BedRemap& remap, const BedDefinition& bed, Rooms rooms) {
  if (remap.source_count != bed.channels.size()) {
    throw Damage(remap.bit_position, fmt::format("a remap has {}, but its bed has {}",
                                                 counted(remap.source_count, "source"),
                                                 counted(bed.channels.size(), "channel")));
  }
  const BySubBlock<RemapMatrix> matrices = by_sub_block(remap.first, remap.later, is_same_matrix);
  frame_.note_changes(matrices);
  for (std::size_t source = 0; source < bed.channels.size(); ++source) {
    // A later sub-block may list other destinations.
    std::map<std::uint32_t, std::array<double, most_sub_blocks>> by_destination;
    for (std::size_t i = 0; i < most_sub_blocks; ++i) {
      for (const RemapRow& row : matrices[i]->rows) {
        refuse_if_reserved(row.gains[source], remap.bit_position);
        const double gain =
            amplitude_of(row.gains[source]) * amplitude_of(bed.channels[source].gain);
        if (gain > 0) by_destination[row.channel_id][i] = gain;
      }
    }
    for (const auto& [channel_id, amplitudes] : by_destination) {
      const std::uint64_t id =
          first_remap_id + 100'000 * std::uint64_t{remap.meta_id} + 1000 * source + channel_id;
      if (const BedChannelKind* kind = known_channel(channel_id))
        add({id, kind, bed.channels[source].audio_id, rooms, amplitudes});
    }
  }
}

/// What the versions of a bed have in common needs no condition.
void BedImporter::add(const Feed& feed) {
  std::vector<Feed>& feeds = beds_.back().feeds;
  const auto twin = std::ranges::find_if(feeds, [&](const Feed& other) {
    return other.channel == feed.channel && other.audio_id == feed.audio_id &&
           other.amplitudes == feed.amplitudes && other.rooms.within(feed.rooms).is_empty();
  });
  if (twin != feeds.end()) {
    twin->rooms.bits |= feed.rooms.bits;
  } else if (feeds.size() < Limits{}.entities_per_slice) {
    feeds.push_back(feed);
  } else {
    throw Damage(beds_.back().definition->bit_position, "a bed has too many channels and gains");
  }
}

void BedImporter::emit() {
  for (Bed& bed : beds_) {
    if (!bed.feeds.empty()) emit(bed);
  }
}

/// A bed of MDA, unless it differs by room or has a channel twice. It may reorder the feeds.
Entity BedImporter::group_for(std::vector<Feed>& feeds) {
  std::vector<const Channel*> channels;
  for (const Feed& feed : feeds) {
    const bool is_repeated = std::ranges::count(feeds, feed.channel, &Feed::channel) > 1;
    if (is_repeated || !feed.rooms.is_all()) return {0, Group{}};
    channels.push_back(feed.channel->channel());
  }
  const Channel* second_lfe = channel_called("LFE2");
  if (std::ranges::contains(channels, second_lfe)) {
    std::stable_partition(feeds.begin(), feeds.end(),
                          [&](const Feed& feed) { return feed.channel->channel() != second_lfe; });
    return bed_group_with_two_lfes(frame_.arena);
  }
  const bool are_all_known = !std::ranges::contains(channels, nullptr);
  return bed_group(are_all_known ? bed_of(channels).standard : nullptr, frame_.arena);
}

Entity BedImporter::fragment_for(const Feed& feed, const BedDefinition& bed,
                                 std::optional<Label> kind) {
  const Source source{audio_.find(feed.audio_id, bed.bit_position).asset};
  const bool is_lfe = is_lfe_channel(*feed.channel);
  if (is_lfe && feed.rooms.is_all())
    return {frame_.claim_id(feed.id, bed.bit_position), Lfe{source}};
  const std::uint32_t id =
      frame_.claim_id(feed.id + (is_lfe ? conditional_lfe_id_step : 0), bed.bit_position);
  Arena& arena = frame_.arena;
  const ChannelGain* route = arena.make(ChannelGain{{uri_of(*feed.channel)}});
  Object object{
      .source = source,
      .position = stored_position(feed.channel->azimuth.value, feed.channel->elevation.value),
      .content_kind = kind,
      .channel_exceptions = {arena.make(ChannelException{{}, {route, 1}}), 1}};
  const bool is_top_side = feed.channel->name == "Lts" || feed.channel->name == "Rts";
  const Layout* room = frame_.played_in;
  if (is_top_side && (room == nullptr || is_built_in(*room)))
    keep_to_its_side(object, *feed.channel, arena);
  confine(object, feed.rooms, feed.channel, arena);
  return {id, object};
}

void BedImporter::emit(Bed& bed) {
  const BedDefinition& definition = *bed.definition;
  Entity group = group_for(bed.feeds);
  group.id = frame_.claim_id(bed_id(definition), definition.bit_position);
  const std::optional<Label> kind = frame_.content_kind_of(definition.description);

  std::vector<Entity> members;
  std::vector<std::pair<const Feed*, Entity>> trims;
  for (const Feed& feed : bed.feeds) {
    members.push_back(fragment_for(feed, definition, kind));
    if (std::ranges::none_of(feed.amplitudes,
                             [](double each) { return split_gain(each).trim > 0; }))
      continue;
    trims.emplace_back(&feed, members.back());
    trims.back().second.id =
        frame_.claim_id(members.back().id + trim_id_step, definition.bit_position);
  }

  for (FrameUnderWay::SliceUnderWay& slice : frame_.slices()) {
    const auto set_source = [&slice](Entity& fragment, double amplitude) {
      editable_source(fragment)->gain = stored_gain(amplitude);
      if (slice.offset != 0) editable_source(fragment)->offset = slice.offset;
    };
    const std::span<Entity> own = frame_.arena.copy_array(members);
    for (std::size_t i = 0; i < own.size(); ++i)
      set_source(own[i], split_gain(bed.feeds[i].amplitudes[slice.sub_block]).main);
    set_members(slice.entities.emplace_back(group), own);
    if (slice.offset == 0) frame_.give_name(slice.entities.back(), definition.description);
    for (const auto& [feed, trim] : trims)
      set_source(slice.entities.emplace_back(trim),
                 split_gain(feed->amplitudes[slice.sub_block]).trim);
  }
}

}  // namespace mda::iab
