#include "jobs/loudness_survey.hpp"

#include <cmath>

#include "mda/formats.hpp"
#include "render/loudness_meter.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {
namespace {

constexpr std::size_t max_measured_entities = 1024;

std::optional<Loudness> stored(double value, std::string_view units, Arena& arena) {
  if (!std::isfinite(value)) return std::nullopt;
  const double held =
      units == uri::lu ? std::clamp(value, 0.0, 80.0) : std::clamp(value, -70.0, 10.0);
  return Loudness{{arena.make(static_cast<float>(std::round(10 * held) / 10)), 1}, units};
}

}  // namespace

/// One part of the programme, rendered and metered.
struct MeteredPart {
  MeteredPart(const Room& room, std::uint32_t sample_rate, Mixer::Part part)
      : mixer(room, {}),
        output(room, {}),
        meter(room.layout, sample_rate,
              part == Mixer::Part::all ? LoudnessMeter::Wants::everything
                                       : LoudnessMeter::Wants::integrated) {
    mixer.part = part;
  }

  void add(const Frame& frame, Mix& mix) {
    mixer.mix(frame, mix);
    static_cast<void>(output.process(mix, frame, mixer.listener));
    meter.add(mix.direct, 0, frame.duration);
  }

  Mixer mixer;
  OutputStage output;
  LoudnessMeter meter;
};

struct MeteredLayout {
  MeteredLayout(const Layout& layout, std::uint32_t sample_rate)
      : room(layout, {}),
        mix(room.routing.lane_count(), false),
        all(room, sample_rate, Mixer::Part::all),
        dialog(room, sample_rate, Mixer::Part::dialog),
        rest(room, sample_rate, Mixer::Part::rest) {}

  Room room;
  Mix mix;
  MeteredPart all;
  MeteredPart dialog;
  MeteredPart rest;
};

class LoudnessSurvey::Measurement {
 public:
  Measurement(const std::vector<Layout>& layouts, std::uint32_t rate) : sample_rate(rate) {
    for (const Layout& layout : layouts) layouts_.emplace_back(layout, rate);
    entity_mixer_.emplace(layouts_[0].room, RenderSettings{.smoothing = false});
  }

  void add(const Frame& frame) {
    for (MeteredLayout& layout : layouts_) {
      for (MeteredPart* part : {&layout.all, &layout.dialog, &layout.rest})
        part->add(frame, layout.mix);
    }
  }

  void add_entities(const Frame& frame) {
    std::map<std::uint32_t, std::vector<Slice>> alone;
    for (std::size_t i = 0; i < frame.slices.size(); ++i) {
      for (const Entity& entity : frame.slices[i].entities) {
        std::vector<Slice>& slices = alone[entity.id];
        for (std::size_t k = slices.size(); k < frame.slices.size(); ++k)
          slices.push_back({frame.slices[k].duration});
        slices[i].entities = {&entity, 1};
      }
    }
    MeteredLayout& first = layouts_[0];
    for (const auto& [id, slices] : alone) {
      if (!entities_.contains(id) && entities_.size() == max_measured_entities) continue;
      Frame own = frame;
      own.slices = slices;
      entity_mixer_->mix(own, first.mix);
      // Decorrelators are flat, so an entity's loudness does not need them.
      for (std::size_t lane = 0; first.mix.has_diffuse && lane < first.mix.direct.lane_count();
           ++lane) {
        add_scaled(first.mix.diffuse.lane(lane), 1, first.mix.direct.lane(lane));
      }
      entities_.try_emplace(id, first.room.layout, sample_rate, LoudnessMeter::Wants::integrated)
          .first->second.add(first.mix.direct, 0, frame.duration);
    }
  }

  ProgramLoudness result(Arena& arena) const {
    ProgramLoudness loudness;
    for (const MeteredLayout& layout : layouts_) {
      const std::string& soundfield = layout.room.layout.soundfield;
      loudness.profiles.push_back(
          {.configuration =
               soundfield.empty() ? std::nullopt : std::optional(arena.copy_text(soundfield)),
           .integrated = stored(layout.all.meter.integrated(), uri::lufs, arena),
           .dialog = stored(layout.dialog.meter.integrated(), uri::lufs, arena),
           .non_dialog = stored(layout.rest.meter.integrated(), uri::lufs, arena),
           .range = stored(layout.all.meter.range(), uri::lu, arena),
           .true_peak = stored(layout.all.meter.true_peak(), uri::dbtp, arena)});
    }
    for (const auto& [id, meter] : entities_) {
      if (const auto value = stored(meter.integrated(), uri::lufs, arena))
        loudness.entities.emplace(id, *value);
    }
    return loudness;
  }

  std::uint32_t sample_rate;

 private:
  std::deque<MeteredLayout> layouts_;
  std::optional<Mixer> entity_mixer_;
  std::map<std::uint32_t, LoudnessMeter> entities_;
};

LoudnessSurvey::LoudnessSurvey(std::vector<Layout> layouts, bool wants_entities,
                               std::string file_name)
    : layouts_(std::move(layouts)),
      wants_entities_(wants_entities),
      file_name_(std::move(file_name)) {}

LoudnessSurvey::~LoudnessSurvey() = default;

void LoudnessSurvey::frame(const Frame& frame) {
  if (measurement_ == nullptr || frame.program_uri != program_ ||
      frame.sample_rate != measurement_->sample_rate) {
    end_program();
    program_ = frame.program_uri;
    try {
      measurement_ = std::make_unique<Measurement>(layouts_, frame.sample_rate);
    } catch (const std::invalid_argument& error) {
      refuse(file_name_, error.what());
    }
  }
  measurement_->add(frame);
  if (wants_entities_) measurement_->add_entities(frame);
}

void LoudnessSurvey::gap(std::uint64_t samples) {
  // Silence is gated out, so a window's worth is as good as any more.
  if (measurement_ != nullptr)
    measurement_->add(
        {.duration = static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, UINT16_MAX))});
}

void LoudnessSurvey::end_program() {
  if (measurement_ != nullptr) results_[program_] = measurement_->result(arena_);
  measurement_.reset();
}

const std::map<std::string, ProgramLoudness, std::less<>>& LoudnessSurvey::finish() {
  end_program();
  return results_;
}

std::vector<Layout> layouts_to_measure(const std::vector<std::string>& names) {
  std::vector<Layout> layouts;
  for (const std::string& name :
       names.empty() ? std::vector<std::string>{"stereo", "5.1"} : names) {
    if (layouts.emplace_back(load_layout(name)).kind != Layout::Kind::loudspeakers)
      bad_usage("loudness is measured on loudspeakers, and " + shown(name) +
                " is not such a layout");
  }
  return layouts;
}

}  // namespace mda
