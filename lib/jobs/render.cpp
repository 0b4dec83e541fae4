#include "jobs/render.hpp"

#include <cmath>

#include "formats/rooms/rooms.hpp"
#include "jobs/adm_render.hpp"
#include "jobs/stream_renderer.hpp"
#include "mda/formats.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

Room room_for(const RenderJob& job, const RenderSettings& settings) {
  if (job.sofa && !equal_ignoring_case(job.layout, "binaural"))
    bad_usage("--sofa needs --layout binaural");
  Layout layout = job.sofa ? binaural_layout(*job.sofa) : load_layout(job.layout);
  if (job.speakers && layout_called(job.layout) == nullptr)
    bad_usage("--speakers needs a built-in --layout of loudspeakers, such as 4+5+0");
  if (job.speakers) layout = adapted_to_room(layout, InputFile(*job.speakers));
  try {
    return {layout, settings};
  } catch (const std::invalid_argument& error) {
    refuse(job.speakers ? printable(*job.speakers) : layout.name, error.what());
  }
}

/// The loudness of the whole programme, with the listener's choices but for those of level.
std::optional<KnownLoudness> measure_loudness(const RenderJob& job, const InputFile& file,
                                              const Room& room, Log& log) {
  if (!file.size())
    refuse(file.name(),
           "the programme declares no loudness, and a pipe cannot be read twice to measure it; "
           "save it to a file first");
  struct Meter : RenderOutput {
    explicit Meter(const Layout& measured) : layout(measured) {}
    void open(std::uint32_t sample_rate, std::size_t /*channels*/,
              const std::string& /*name*/) override {
      meter.emplace(layout, sample_rate, LoudnessMeter::Wants::everything);
    }
    [[nodiscard]] Interval range() const override { return {0, for_ever}; }
    void write(std::uint64_t /*time*/, const Bus& bus, const Bus* /*fine*/) override {
      meter->add(bus, 0, bus.samples());
    }

    const Layout& layout;
    std::optional<LoudnessMeter> meter;
  };
  // The meter takes lanes, before a speakers file reorders or trims them.
  Layout straight = room.layout;
  straight.min_channels = 0;
  std::size_t lane = 0;
  for (Loudspeaker& loudspeaker : straight.loudspeakers) {
    if (loudspeaker.channel) loudspeaker.channel = lane++;
    loudspeaker.gain = 1;
  }
  Meter output(straight);
  Log unheard;
  RenderJob whole = job;
  whole.range = {};
  whole.target_loudness.reset();
  whole.drc_profile.clear();
  try {
    render_stream(whole, file, Room(straight, {}), output, unheard, {});
  } catch (const std::invalid_argument& error) {
    refuse(file.name(), error.what());
  }
  const double integrated = output.meter->integrated();
  if (!std::isfinite(integrated)) return std::nullopt;
  log.note(fmt::format("{}: no loudness is declared; it measures {:.1f} LUFS on this layout",
                       file.name(), integrated));
  return KnownLoudness{static_cast<float>(integrated),
                       static_cast<float>(output.meter->true_peak())};
}

}  // namespace

std::string run(const RenderJob& job, Log& log) {
  const InputFile file(job.input);
  if (const auto done = render_with_ear(job, file, log)) return *done;
  const Room room = room_for(job, {});
  RenderedWav wav(job, log);
  with_input_as_stream(job, file, log, [&](const RenderJob& own, const InputFile& mda, Log& to) {
    render_stream(own, mda, room, wav, to, [&] { return measure_loudness(own, mda, room, to); });
  });
  return wav.finish(file.name());
}

}  // namespace mda
