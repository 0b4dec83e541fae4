#include "jobs/playback_loudness.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace mda {
namespace {

/// By the sample at which each programme starts.
using LoudnessByStart = std::map<std::uint64_t, std::optional<KnownLoudness>>;

class ProgramMeter : public RenderOutput {
 public:
  explicit ProgramMeter(const Layout& layout) : layout_(layout) {}

  void open(std::uint32_t sample_rate, std::size_t /*channels*/,
            const std::string& /*name*/) override {
    sample_rate_ = sample_rate;
  }
  [[nodiscard]] Interval range() const override { return {0, for_ever}; }

  void start_program(std::uint64_t time) override {
    end_program();
    start_ = time;
    meter_.emplace(layout_, sample_rate_, LoudnessMeter::Wants::everything);
  }

  void write(std::uint64_t /*time*/, const Bus& bus, const Bus* /*fine*/) override {
    if (meter_) meter_->add(bus, 0, bus.samples());
  }

  LoudnessByStart finish() {
    end_program();
    return std::move(results_);
  }

 private:
  void end_program() {
    if (!meter_) return;
    std::optional<KnownLoudness>& result = results_[start_];
    if (const double integrated = meter_->integrated(); std::isfinite(integrated))
      result = {static_cast<float>(integrated), static_cast<float>(meter_->true_peak())};
  }

  const Layout& layout_;
  std::uint32_t sample_rate_ = 0;
  std::uint64_t start_ = 0;
  std::optional<LoudnessMeter> meter_;
  LoudnessByStart results_{{0, std::nullopt}};
};

LoudnessByStart measure_programs(RenderJob job, const InputFile& file, Layout layout) {
  if (!file.size())
    refuse(file.name(),
           "the programme declares no loudness, and a pipe cannot be read twice to measure it; "
           "save it to a file first");
  // The meter takes lanes, before a speakers file reorders or trims them.
  layout.min_channels = 0;
  std::size_t lane = 0;
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (loudspeaker.channel) loudspeaker.channel = lane++;
    loudspeaker.gain = 1;
  }
  job.range = {};
  job.target_loudness.reset();
  job.drc_profile.clear();
  ProgramMeter meter(layout);
  Log unheard;
  try {
    render_stream(job, file, Room(layout, {}), meter, unheard, {});
  } catch (const std::invalid_argument& error) {
    refuse(file.name(), error.what());
  }
  return meter.finish();
}

}  // namespace

MeasureLoudness loudness_on_demand(const RenderJob& job, const InputFile& file, const Room& room,
                                   Log& log) {
  return [&, programs = LoudnessByStart(), told = for_ever](std::uint64_t time) mutable {
    if (programs.empty()) programs = measure_programs(job, file, room.layout);
    const auto& [start, loudness] = *std::prev(programs.upper_bound(time));
    if (std::exchange(told, start) != start && loudness) {
      log.note(fmt::format("{}: no loudness is declared; it measures {:.1f} LUFS on this layout",
                           file.name(), loudness->integrated));
    }
    return loudness;
  };
}

}  // namespace mda
