#include "processing/loudness/loudness_survey.hpp"

#include <cmath>

#include "formats/load_layout.hpp"
#include "processing/loudness/entity_meters.hpp"
#include "processing/render_chain.hpp"

namespace mda {
namespace {

std::optional<Loudness> stored(double value, std::string_view units, Arena& arena) {
  if (!std::isfinite(value)) return std::nullopt;
  const double held =
      units == uri::lu ? std::clamp(value, 0.0, 80.0) : std::clamp(value, -70.0, 10.0);
  return Loudness{{arena.make(static_cast<float>(std::round(10 * held) / 10)), 1}, units};
}

}  // namespace

/// Of one programme.
class LoudnessSurvey::Measurement {
 public:
  Measurement(const std::vector<const Room*>& rooms, std::uint32_t rate, Entities entities) {
    for (const Room* room : rooms) layouts_.emplace_back(*room, rate);
    if (entities == Entities::measured) entity_meters.emplace(*rooms[0], rate);
  }

  void add(const Frame& frame) {
    for (MeteredLayout& layout : layouts_) {
      for (MeteredPart* part : {&layout.all, &layout.dialog, &layout.rest})
        part->meter.add(part->chain.render(frame), 0, frame.duration);
    }
    if (entity_meters) entity_meters->add(frame);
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
    if (!entity_meters) return loudness;
    for (const auto& [id, integrated] : entity_meters->integrated()) {
      if (const auto value = stored(integrated, uri::lufs, arena))
        loudness.entities.emplace(id, *value);
    }
    return loudness;
  }

  std::optional<EntityMeters> entity_meters;

 private:
  struct MeteredPart {
    MeteredPart(const Room& room, std::uint32_t rate, Mixer::Part part, LoudnessMeter::Wants wants)
        : chain(room, part), meter(room.layout, rate, wants) {}

    RenderChain chain;
    LoudnessMeter meter;
  };

  struct MeteredLayout {
    MeteredLayout(const Room& given, std::uint32_t rate)
        : room(given),
          all(room, rate, Mixer::Part::all, LoudnessMeter::Wants::everything),
          dialog(room, rate, Mixer::Part::dialog, LoudnessMeter::Wants::integrated),
          rest(room, rate, Mixer::Part::rest, LoudnessMeter::Wants::integrated) {}

    const Room& room;
    MeteredPart all;
    MeteredPart dialog;
    MeteredPart rest;
  };

  std::deque<MeteredLayout> layouts_;
};

LoudnessSurvey::LoudnessSurvey(ChooseLayouts choose, Entities entities, std::string file_name,
                               Log& log)
    : choose_(std::move(choose)),
      entities_(entities),
      file_name_(std::move(file_name)),
      log_(log) {}

LoudnessSurvey::~LoudnessSurvey() = default;

const Room& LoudnessSurvey::room_called(const std::string& name) {
  if (const auto known = rooms_.find(name); known != rooms_.end()) return known->second;
  const Layout layout = find_layout(name, log_);
  if (layout.kind != Layout::Kind::loudspeakers)
    bad_usage("loudness is measured on loudspeakers, and " + shown(name) + " is not such a layout");
  return rooms_.try_emplace(name, layout, RenderSettings{}).first->second;
}

void LoudnessSurvey::start_program(std::size_t /*index*/, const Frame& first) {
  end_program();
  std::vector<std::string> names = choose_(first);
  if (names.empty()) names = {"stereo", "5.1"};
  try {
    std::vector<const Room*> rooms;
    rooms.reserve(names.size());
    for (const std::string& name : names) rooms.push_back(&room_called(name));
    measurement_ = std::make_unique<Measurement>(rooms, first.sample_rate, entities_);
  } catch (const std::invalid_argument& error) {
    refuse(file_name_, error.what());
  }
}

void LoudnessSurvey::frame(const Frame& frame) {
  measurement_->add(frame);
}

void LoudnessSurvey::gap(std::uint64_t samples) {
  // Silence is gated out, so a window's worth is as good as any more.
  measurement_->add(
      {.duration = static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, UINT16_MAX))});
}

void LoudnessSurvey::end_program() {
  if (measurement_ == nullptr) return;
  results_.push_back(measurement_->result(arena_));
  if (measurement_->entity_meters && measurement_->entity_meters->has_left_some_out()) {
    log_.warn(fmt::format("{}: no more than {} entities at once have their own loudness measured",
                          file_name_, EntityMeters::most_at_once));
  }
  measurement_.reset();
}

const std::deque<ProgramLoudness>& LoudnessSurvey::finish() {
  end_program();
  return results_;
}

}  // namespace mda
