#include "render/ear/speakers.hpp"

#include <stdexcept>
#include <string>

#include "model/channels.hpp"
#include "model/text.hpp"

namespace mda::ear {

std::vector<Speaker> speakers_of(const Layout& layout) {
  std::vector<Speaker> speakers;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    const Channel* channel = channel_called(loudspeaker.name);
    const auto is_same = [channel](const Speaker& other) { return other.name == channel->name; };
    if (channel == nullptr || std::any_of(speakers.begin(), speakers.end(), is_same)) {
      throw std::invalid_argument("the EAR needs a standard layout, and \"" +
                                  printable(loudspeaker.name) +
                                  "\" is not a loudspeaker of BS.2051, or is there twice");
    }
    speakers.push_back(
        {channel->name,
         {-channel->azimuth.value, channel->elevation.value},
         {std::remainder(-loudspeaker.azimuth.value, 360.0), loudspeaker.elevation.value},
         channel->is_lfe()});
  }
  const auto is_lfe = [](const Speaker& speaker) { return speaker.is_lfe; };
  if (speakers.size() > max_speakers || std::all_of(speakers.begin(), speakers.end(), is_lfe))
    throw std::invalid_argument("the EAR needs from 1 to 24 loudspeakers, and not only LFEs");
  return speakers;
}

}  // namespace mda::ear
