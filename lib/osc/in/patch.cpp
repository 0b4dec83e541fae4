#include "osc/in/patch.hpp"

#include <set>

#include "flow/timeline/beds.hpp"
#include "flow/timeline/channel_mapping.hpp"
#include "formats/scene/scene.hpp"

namespace mda::osc {
namespace {

/// Each channel is an object for OSC to place, even if the audio says that it is a bed.
void note_unused_layout(const AudioFormat& format, Timeline& timeline) {
  if (format.channels < 2 || format.speakers.empty()) return;
  const std::optional<BedLayout> stated = stated_bed(format);
  std::string names;
  bool has_lfe = false;
  if (stated) {
    for (const Channel* channel : stated->channels) {
      names.append(names.empty() ? "" : ",").append(short_name_of(*channel));
      has_lfe = has_lfe || channel->is_lfe();
    }
  }
  timeline.note(fmt::format(
      "{}: the layout that it states{} was not used: every channel{} is an object that stays "
      "straight ahead until OSC moves it; for a bed, give --layout{}",
      timeline.name, stated ? ", " + bed_in_words(*stated) + "," : "",
      has_lfe ? ", the LFE too," : "", stated ? " " + names : ""));
}

Timeline without_scene(const InputFile& audio, const AudioFormat& format,
                       const ReadSettings& settings) {
  Timeline timeline{.name = audio.name(), .pcm = pcm_for({format}, {settings.encoding})};
  if (!settings.layout) {
    note_unused_layout(format, timeline);
    return timeline;
  }
  const BedLayout bed = bed_called(*settings.layout, "--layout", Failure::bad_usage);
  if (bed.channels.size() > format.channels) {
    bad_usage(fmt::format("--layout: this needs {}, but {} has {}",
                          counted(bed.channels.size(), "channel"), audio.name(), format.channels));
  }
  timeline.parts.push_back(bed_part(bed, add_take(timeline, audio, format, 0), timeline));
  return timeline;
}

}  // namespace

Timeline patch_channels(const InputFile& audio, const std::optional<InputFile>& scene,
                        const ReadSettings& settings) {
  if (scene && settings.layout) bad_usage("give the bed's layout in the scene, not in --layout");
  const AudioFormat format = AudioFile(audio).format();
  Timeline timeline =
      scene ? read_live_scene(*scene, audio, format, {settings.encoding, settings.frame_rate})
            : without_scene(audio, format, settings);

  std::vector<bool> is_taken(format.channels);
  std::set<std::uint32_t> ids;
  for_each_part(timeline.parts, [&](const Part& part) {
    const std::string& place = part.place.empty() ? timeline.name : part.place;
    if (part.has_id && !ids.insert(part.entity.id).second)
      refuse(place, fmt::format("the id {} is used twice", part.entity.id));
    if (!part.track) return;
    if (is_taken[part.track->channel])
      refuse(place, fmt::format("channel {} is used twice", part.track->channel + 1));
    is_taken[part.track->channel] = true;
  });
  for (std::size_t channel = 0; channel < format.channels; ++channel) {
    if (!is_taken[channel])
      timeline.parts.push_back({.entity = {0, Object{}}, .track = Track{0, channel}});
  }
  for_each_part(timeline.parts, [&ids](Part& part) {
    if (part.has_id || !part.track) return;
    part.entity.id = static_cast<std::uint32_t>(part.track->channel + 1);
    part.has_id = !ids.contains(part.entity.id);
  });
  if (timeline.takes.empty()) add_take(timeline, audio, format, 0);
  finish_timeline(timeline);
  return timeline;
}

}  // namespace mda::osc
