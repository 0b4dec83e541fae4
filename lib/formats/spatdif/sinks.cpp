// A scene's sinks (5.5.1) as a loudspeaker layout.
#include <algorithm>
#include <map>

#include "formats/spatdif/score.hpp"
#include "formats/spatdif/spatdif.hpp"

namespace mda::spatdif {

Layout read_layout(const InputFile& file) {
  Losses unwanted;  // It is about the sources, which are not being converted.
  Score score = read_score(file, {}, unwanted);
  std::erase_if(score.sinks, [](const Sink& sink) { return !sink.is_loudspeaker; });

  std::map<std::size_t, std::string> outputs;
  for (const Sink& sink : score.sinks) {
    if (sink.line_of_later_change) {
      refuse(score.place(*sink.line_of_later_change),
             fmt::format("sink {} changes here, but a layout is fixed", shown(sink.name)));
    }
    if (!sink.is_present || !sink.physical_channel) continue;
    const auto [other, is_free] = outputs.emplace(*sink.physical_channel, sink.name);
    if (!is_free) {
      refuse(score.place(sink.line),
             fmt::format("sinks {} and {} are both on physical-channel {}", shown(other->second),
                         shown(sink.name), other->first));
    }
  }

  Layout layout{file.name()};
  std::size_t next = 1;
  for (const Sink& sink : score.sinks) {
    if (!sink.is_present) continue;
    const auto [azimuth, elevation, distance] = sink.place.spherical().numbers;
    if (distance == 0 && !sink.place.is_spherical) {
      refuse(score.place(sink.line),
             fmt::format("sink {} needs a position other than the origin", shown(sink.name)));
    }
    if (layout.loudspeakers.size() == Limits{}.loudspeakers) {
      refuse(score.place(sink.line),
             fmt::format("this is over the limit of {} loudspeakers", Limits{}.loudspeakers));
    }
    while (outputs.contains(next)) ++next;
    const std::size_t channel = sink.physical_channel ? *sink.physical_channel : next++;
    layout.loudspeakers.push_back({.name = sink.name,
                                   .uri = output_uri(channel),
                                   .azimuth = {static_cast<float>(azimuth)},
                                   .elevation = {static_cast<float>(elevation)},
                                   .channel = channel - 1,
                                   .gain = static_cast<float>(std::min(sink.gain, 1e9))});
  }
  if (layout.loudspeakers.empty())
    refuse(file.name(), "this SpatDIF scene has no loudspeaker sinks, so it is not a layout");
  return layout;
}

}  // namespace mda::spatdif
