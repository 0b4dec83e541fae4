#include "processing/ear/ear_room.hpp"

#include "formats/rooms/rooms.hpp"
#include "formats/rooms/speakers_screen.hpp"
#include "model/channels.hpp"
#include "render/ear/gain_calculator.hpp"
#include "render/layouts.hpp"
#include "support/error.hpp"

namespace mda::adm {

std::string beyond_the_ear(const PlaybackSettings& settings) {
  if (layout_called(settings.layout) == nullptr) return "--layout " + printable(settings.layout);
  if (!settings.smoothing) return "--smoothing off";
  if (settings.sofa_file) return "--sofa";
  if (settings.dialog_gain != Decibels{} || settings.uses_stream_dialog_gain)
    return "--dialog-gain";
  if (settings.target_loudness || settings.uses_stream_target_loudness) return "--target-loudness";
  if (!settings.drc_profile.empty()) return "--drc";
  if (!settings.adjustments.empty()) return "--adjust";
  return {};
}

EarRoom::EarRoom(const PlaybackSettings& settings, Log& log) {
  if (const std::string beyond = beyond_the_ear(settings); !beyond.empty())
    bad_usage("--renderer ear does not work with " + beyond);
  layout = built_in_layout(settings.layout).value_or(Layout{});
  if (settings.speakers_file) {
    const InputFile speakers(*settings.speakers_file);
    speakers.spool();
    layout = adapted_to_room(layout, speakers, log);
    screen = screen_of_room(speakers);
    try {
      const ear::GainCalculator trial(layout, screen);
    } catch (const std::invalid_argument& error) {
      refuse(speakers.name(), error.what());
    }
  }
  channels_.emplace(channel_count(layout), false);
}

const Bus& EarRoom::route(const Bus& lanes) {
  channels_->start(lanes.samples());
  std::size_t lane = 0;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    add_scaled(lanes.lane(lane++), loudspeaker.gain, channels_->lane(*loudspeaker.channel));
  }
  return *channels_;
}

}  // namespace mda::adm
