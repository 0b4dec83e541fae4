#include "processing/playback/vbap_engine.hpp"

#include "formats/load_layout.hpp"
#include "formats/rooms/rooms.hpp"
#include "model/channels.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {
namespace {

class VbapMixer : public FrameMixer {
 public:
  VbapMixer(const Room& room, const RenderSettings& settings, const Listener& listener)
      : mixer_(room, settings) {
    mixer_.listener = listener;
  }

  void choose(const EntityChoices& choices) override {
    mixer_.listener.forget_entities();
    for (const std::uint32_t id : choices.selected) mixer_.listener.selection.select(id);
    for (const auto& [id, by] : choices.adjusted) mixer_.listener.adjust(id, by);
  }
  void prime(List<Entity> entities, List<Extension> extensions,
             std::uint32_t sample_rate) override {
    mixer_.prime(entities, extensions, sample_rate);
  }
  void mix(const Frame& frame, Mix& out) override { mixer_.mix(frame, out); }

 private:
  Mixer mixer_;
};

/// So that a reader which knows the room can reach any loudspeaker with an exception.
Layout with_all_named(Layout layout) {
  if (layout.kind != Layout::Kind::loudspeakers) return layout;
  for (std::size_t i = 0; i < layout.loudspeakers.size(); ++i) {
    Loudspeaker& loudspeaker = layout.loudspeakers[i];
    if (loudspeaker.channel && loudspeaker.uri.empty())
      loudspeaker.uri = fmt::format("urn:x-mdatools:loudspeaker:{}", i);
  }
  return layout;
}

/// The tools have narrower ranges, but a FileWriter's caller can give anything.
void check_levels(const PlaybackSettings& settings) {
  constexpr float highest = 100;
  if (!(settings.dialog_gain.value <= highest))
    bad_usage("the dialogue gain must be a number, and at most 100 dB");
  if (!(std::abs(settings.target_loudness.value_or(0)) <= highest))
    bad_usage("the target loudness must be a number from -100 to 100");
  for (const PlaybackSettings::Adjusted& each : settings.adjustments) {
    const Adjustment& by = each.by;
    for (const float value : {by.azimuth.value, by.elevation.value, by.aperture.value,
                              by.divergence.value, by.gain.value}) {
      if (std::isnan(value))
        bad_usage("the adjustment of " + shown(each.entity) + " is not a number");
    }
  }
}

class VbapEngine : public Engine {
 public:
  VbapEngine(const Layout& layout, const PlaybackSettings& settings, const std::string& name,
             Log& log)
      : diagnostics_(name, log),
        settings_{.smoothing = settings.smoothing, .diagnostics = &diagnostics_},
        room_(with_all_named(layout), {}),
        output_(room_, settings_) {
    listener_.set_dialog_gain(settings.dialog_gain);
    listener_.use_stream_dialog_gain(settings.uses_stream_dialog_gain);
    listener_.set_drc_profile(settings.drc_profile);
    listener_.target_loudness = settings.target_loudness;
    listener_.uses_stream_target_loudness = settings.uses_stream_target_loudness;
  }

  [[nodiscard]] const Layout& layout() const override { return room_.layout; }
  [[nodiscard]] std::size_t lane_count() const override { return room_.routing.lane_count(); }
  [[nodiscard]] std::size_t latency() const override { return 0; }
  [[nodiscard]] std::unique_ptr<FrameMixer> make_mixer() override {
    return std::make_unique<VbapMixer>(room_, settings_, listener_);
  }

  [[nodiscard]] const Bus& filter(Mix& mix, const Frame& frame,
                                  const std::optional<KnownLoudness>& measured) override {
    if (!frame.slices.empty()) output_.leveller.measured = measured;
    return output_.process(mix, frame, listener_);
  }

 private:
  LoggedDiagnostics diagnostics_;
  RenderSettings settings_;
  Room room_;
  OutputStage output_;
  Listener listener_;
};

}  // namespace

Layout layout_for(const PlaybackSettings& settings, Log& log) {
  if (settings.sofa_file && !equal_ignoring_case(settings.layout, "binaural"))
    bad_usage("--sofa needs --layout binaural");
  Layout layout = settings.sofa_file ? headphone_layout(*settings.sofa_file, log)
                                     : find_layout(settings.layout, log);
  if (!settings.speakers_file) return layout;
  if (layout_called(settings.layout) == nullptr)
    bad_usage("--speakers needs a built-in --layout of loudspeakers, such as 4+5+0");
  return adapted_to_room(layout, InputFile(*settings.speakers_file), log);
}

std::unique_ptr<Engine> vbap_engine(const Layout& layout, const PlaybackSettings& settings,
                                    const std::string& name, Log& log) {
  check_levels(settings);
  try {
    return std::make_unique<VbapEngine>(layout, settings, name, log);
  } catch (const std::invalid_argument& error) {
    refuse(settings.speakers_file ? printable(*settings.speakers_file) : layout.name, error.what());
  }
}

}  // namespace mda
