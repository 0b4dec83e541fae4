#include "processing/playback/playback_loudness.hpp"

#include <cmath>
#include <utility>

#include "processing/playback/vbap_engine.hpp"
#include "render/program_meters.hpp"

namespace mda {
namespace {

struct MeasuredProgram {
  std::uint64_t start = 0;
  std::optional<KnownLoudness> loudness;
  bool was_told = false;
};

class ProgramMeter : public RenderOutput {
 public:
  explicit ProgramMeter(const Layout& layout) : layout_(layout) {}

  void start_program(std::uint64_t time, std::uint32_t sample_rate) override {
    end_program();
    programs_.push_back({time});
    weighting_.emplace(layout_, sample_rate);
    meter_.emplace(*weighting_);
    peak_.emplace(weighting_->lane_weights.size(), sample_rate);
  }

  void write(const Bus& bus, const Bus* /*fine*/, Interval part) override {
    if (!meter_) return;
    meter_->add(bus, part.begin, part.length());
    peak_->add(bus, part.begin, part.length());
  }

  std::vector<MeasuredProgram> finish() {
    end_program();
    return std::move(programs_);
  }

 private:
  void end_program() {
    if (!meter_) return;
    const double integrated = meter_->integrated();
    if (!std::isfinite(integrated)) return;
    programs_.back().loudness = {static_cast<float>(integrated),
                                 static_cast<float>(peak_->decibels())};
  }

  const Layout& layout_;
  std::optional<LoudnessWeighting> weighting_;
  std::optional<GatedMeter> meter_;
  std::optional<TruePeakMeter> peak_;
  std::vector<MeasuredProgram> programs_;
};

std::vector<MeasuredProgram> measure_programs(FrameSource& source, Layout layout,
                                              const PlaybackJob& job) {
  if (!source.can_play_twice()) {
    refuse(job.name,
           "the programme declares no loudness, and a pipe cannot be read twice to measure it; "
           "save it to a file first");
  }
  // The meter takes lanes, before a speakers file reorders or trims them.
  layout.min_channels = 0;
  std::size_t lane = 0;
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (loudspeaker.channel) loudspeaker.channel = lane++;
    loudspeaker.gain = 1;
  }
  PlaybackSettings settings = job.settings;
  settings.target_loudness.reset();
  settings.uses_stream_target_loudness = false;
  settings.drc_profile.clear();
  ProgramMeter meter(layout);
  Log unheard;
  const std::unique_ptr<Engine> engine = vbap_engine(layout, settings, job.name, unheard);
  try {
    Playback(*engine, {settings, job.name, unheard, job.threads}, meter).play(source, unheard);
  } catch (const std::invalid_argument& error) {
    refuse(job.name, error.what());
  }
  return meter.finish();
}

}  // namespace

MeasureLoudness loudness_on_demand(FrameSource& source, const Layout& layout,
                                   const PlaybackJob& job) {
  return [&source, &layout, job,
          programs = std::vector<MeasuredProgram>()](std::uint64_t time) mutable {
    if (programs.empty()) programs = measure_programs(source, layout, job);
    // A range starts after a seek, which does not count the programmes that it passes.
    const auto later =
        std::partition_point(programs.begin() + 1, programs.end(),
                             [time](const auto& other) { return other.start <= time; });
    const auto index = static_cast<std::size_t>(later - programs.begin()) - 1;
    MeasuredProgram& program = programs[index];
    if (program.loudness && !program.was_told) {
      job.log.note(fmt::format(
          "{}: no loudness is declared for this layout and these choices; it measures {:.1f} LUFS",
          program_place(job.name, index, programs.size()), program.loudness->integrated));
    }
    program.was_told = true;
    return program.loudness;
  };
}

}  // namespace mda
