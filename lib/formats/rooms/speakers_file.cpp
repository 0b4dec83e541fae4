#include <algorithm>

#include "formats/rooms/room_rules.hpp"
#include "formats/rooms/rooms.hpp"
#include "model/channels.hpp"
#include "render/layouts.hpp"
#include "support/error.hpp"
#include "support/text/fields.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

struct RoomSpeaker {
  std::vector<std::string> names;
  std::size_t channel = 0;
  float gain = 1;
  std::optional<std::pair<Degrees, Degrees>> direction;
  std::string place;

  /// By a name of BS.2051, or by the short one.
  [[nodiscard]] bool is_named(std::string_view wanted) const {
    return std::ranges::any_of(names, [wanted](const std::string& name) {
      return channel_called(trimmed(name)) == channel_called(wanted);
    });
  }
};

RoomSpeaker read_speaker(const Value& value) {
  Fields fields(value);
  RoomSpeaker speaker;
  speaker.place = value.node().place();
  speaker.channel =
      static_cast<std::size_t>(fields.require("channel").integer(0, Limits{}.loudspeakers - 1));
  for (const Value& name : fields.require("names").one_or_more())
    speaker.names.push_back(name.text());
  if (const auto gain = fields.get("gain_linear"))
    speaker.gain = static_cast<float>(gain->number(-100, 100));
  if (const auto position = fields.get("position")) {
    Fields polar(*position);
    speaker.direction = {{-polar.require("az").degrees(-360, 360).value},
                         polar.require("el").degrees(-90, 90)};
    if (const auto distance = polar.get("r"))
      static_cast<void>(distance->number(0, 1e6));  // Panning ignores it.
    polar.finish();
  }
  fields.finish();
  return speaker;
}

/// The first speaker with that name, or null.
const RoomSpeaker* speaker_named(const std::vector<RoomSpeaker>& room, const std::string& name,
                                 Log& log) {
  const RoomSpeaker* first = nullptr;
  for (const RoomSpeaker& speaker : room) {
    if (!speaker.is_named(name)) continue;
    if (first == nullptr) {
      first = &speaker;
    } else {
      log.warn(fmt::format("{}: two speakers have the same name, {}; only the first plays it",
                           speaker.place, name));
    }
  }
  return first;
}

/// An LFE may be meant to share a main loudspeaker, and so may the names of one speaker.
void warn_of_shared_channels(const Layout& layout, const std::vector<const RoomSpeaker*>& speakers,
                             Log& log) {
  const std::vector<Loudspeaker>& all = layout.loudspeakers;
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      if (all[i].is_lfe || all[k].is_lfe || speakers[i] == speakers[k] ||
          all[i].channel != all[k].channel)
        continue;
      log.warn(fmt::format("{}: {} and {} are both on channel {}, so they are mixed",
                           speakers[i]->place, all[k].name, all[i].name, speakers[i]->channel));
    }
  }
}

}  // namespace

Layout adapted_to_room(const Layout& standard, const InputFile& speakers_file, Log& log) {
  Document document(speakers_file.name());
  parse_yaml_or_json(speakers_file, document);
  const Value root(document.root(), "");
  std::optional<Fields> fields;
  if (!root.is_list()) fields.emplace(root);
  const std::optional<Value> list = fields ? fields->get("speakers") : root;
  Layout layout = standard;
  if (fields) {
    static_cast<void>(fields->get("screen"));
    fields->finish();
  }
  if (!list) return layout;

  std::vector<RoomSpeaker> room;
  for (const Value& item : list->items()) {
    room.push_back(read_speaker(item));
    layout.min_channels = std::max(layout.min_channels, room.back().channel + 1);
  }
  Layout physical;
  std::vector<const RoomSpeaker*> speakers;
  std::vector<std::string> places;
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    const RoomSpeaker* found = speaker_named(room, loudspeaker.name, log);
    if (found == nullptr && loudspeaker.is_lfe) {
      loudspeaker.channel.reset();
      continue;
    }
    if (found == nullptr)
      list->refuse(fmt::format("no speaker is named {}, which layout {} needs", loudspeaker.name,
                               standard.name));
    loudspeaker.channel = found->channel;
    loudspeaker.gain = found->gain;
    // Stereo is folded down from 5.0, wherever its loudspeakers stand.
    if (found->direction && channel_count(standard) > 2)
      std::tie(loudspeaker.azimuth, loudspeaker.elevation) = *found->direction;
    physical.loudspeakers.push_back(loudspeaker);
    speakers.push_back(found);
    places.push_back(found->place);
  }
  warn_of_broken_rules(physical, places, log);
  warn_of_shared_channels(physical, speakers, log);
  if (channel_count(standard) > 2) {
    std::erase_if(layout.loudspeakers,
                  [](const Loudspeaker& loudspeaker) { return !loudspeaker.channel; });
    add_virtual_loudspeakers(layout);
  }
  return layout;
}

}  // namespace mda
