#include <algorithm>

#include "formats/rooms/rooms.hpp"
#include "render/layouts.hpp"
#include "support/error.hpp"
#include "support/text/fields.hpp"

namespace mda {
namespace {

struct RoomSpeaker {
  std::vector<std::string> names;
  std::size_t channel = 0;
  float gain = 1;
  std::optional<std::pair<Degrees, Degrees>> direction;
};

RoomSpeaker read_speaker(const Value& value) {
  Fields fields(value);
  RoomSpeaker speaker;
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

}  // namespace

Layout adapted_to_room(const Layout& standard, const InputFile& speakers_file) {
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
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    const auto found = std::find_if(room.begin(), room.end(), [&](const RoomSpeaker& speaker) {
      return std::any_of(speaker.names.begin(), speaker.names.end(), [&](const std::string& name) {
        return equal_ignoring_case(name, loudspeaker.name);
      });
    });
    if (found == room.end() && loudspeaker.is_lfe) {
      loudspeaker.channel.reset();
      continue;
    }
    if (found == room.end())
      list->refuse(fmt::format("no speaker is named {}, which layout {} needs", loudspeaker.name,
                               standard.name));
    loudspeaker.channel = found->channel;
    loudspeaker.gain = found->gain;
    // Stereo is folded down from 5.0, wherever its loudspeakers stand.
    if (found->direction && channel_count(standard) > 2)
      std::tie(loudspeaker.azimuth, loudspeaker.elevation) = *found->direction;
  }
  if (channel_count(standard) > 2) {
    std::erase_if(layout.loudspeakers,
                  [](const Loudspeaker& loudspeaker) { return !loudspeaker.channel; });
    add_virtual_loudspeakers(layout);
  }
  return layout;
}

}  // namespace mda
