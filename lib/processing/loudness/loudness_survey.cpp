#include "processing/loudness/loudness_survey.hpp"

#include <cmath>

#include "formats/load_layout.hpp"
#include "processing/loudness/entity_meters.hpp"
#include "processing/loudness/frame_fan_out.hpp"
#include "processing/loudness/layout_meters.hpp"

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
  Measurement(const std::vector<const Room*>& rooms, std::uint32_t rate, Entities entities,
              unsigned threads) {
    std::vector<FrameFanOut::Meter> meters;
    for (const Room* room : rooms) {
      LayoutMeters& layout = layouts_.emplace_back(*room, rate);
      meters.emplace_back([&layout](const Frame& frame) { layout.add(frame); });
    }
    // Small shares fill the time that threads would spend waiting for the slowest layout.
    constexpr std::size_t parallel_shares = 8;
    const std::size_t shares = threads > 1 ? parallel_shares : 1;
    for (std::size_t i = 0; entities == Entities::measured && i < shares; ++i) {
      EntityMeters& share = entities_.emplace_back(*rooms[0], rate, i, shares);
      meters.emplace_back([&share](const Frame& frame) { share.add(frame); });
    }
    fan_out_.emplace(std::move(meters), threads);
  }

  void add(const Frame& frame, const AudioLease& lease) { fan_out_->add(frame, lease); }

  ProgramLoudness finish(Arena& arena) {
    fan_out_->finish();
    ProgramLoudness loudness;
    for (const LayoutMeters& layout : layouts_) {
      const std::string& soundfield = layout.room.layout.soundfield;
      const LayoutMeters::Figures figures = layout.figures();
      loudness.profiles.push_back(
          {.configuration =
               soundfield.empty() ? std::nullopt : std::optional(arena.copy_text(soundfield)),
           .integrated = stored(figures.integrated, uri::lufs, arena),
           .dialog = stored(figures.dialog, uri::lufs, arena),
           .non_dialog = stored(figures.rest, uri::lufs, arena),
           .range = stored(figures.range, uri::lu, arena),
           .true_peak = stored(figures.true_peak, uri::dbtp, arena)});
    }
    for (const EntityMeters& share : entities_) {
      for (const auto& [id, integrated] : share.integrated()) {
        if (const auto value = stored(integrated, uri::lufs, arena))
          loudness.entities.emplace(id, *value);
      }
    }
    return loudness;
  }

 private:
  std::deque<LayoutMeters> layouts_;
  std::deque<EntityMeters> entities_;
  std::optional<FrameFanOut> fan_out_;  ///< Last, so that its threads stop before the meters go.
};

LoudnessSurvey::LoudnessSurvey(ChooseLayouts choose, Entities entities, std::string file_name,
                               Log& log, unsigned threads)
    : choose_(std::move(choose)),
      entities_(entities),
      file_name_(std::move(file_name)),
      log_(log),
      threads_(threads) {}

LoudnessSurvey::~LoudnessSurvey() = default;

const Room& LoudnessSurvey::room_called(const std::string& name) {
  if (const auto known = rooms_.find(name); known != rooms_.end()) return known->second;
  const Layout layout = find_layout(name, log_);
  if (layout.kind != Layout::Kind::loudspeakers)
    bad_usage("loudness is measured on loudspeakers, and " + shown(name) + " is not such a layout");
  return rooms_.try_emplace(name, layout, RenderSettings{}).first->second;
}

void LoudnessSurvey::play(FrameSource& source, Log& source_log) {
  source.play(*this, {source_log, Audio::wanted, {}, threads_ > 1 ? &lease_ : nullptr});
  lease_ = {};
}

void LoudnessSurvey::start_program(std::size_t /*index*/, const Frame& first) {
  end_program();
  std::vector<std::string> names = choose_(first);
  if (names.empty()) names = {"stereo", "5.1"};
  try {
    std::vector<const Room*> rooms;
    rooms.reserve(names.size());
    for (const std::string& name : names) rooms.push_back(&room_called(name));
    measurement_ = std::make_unique<Measurement>(rooms, first.sample_rate, entities_, threads_);
  } catch (const std::invalid_argument& error) {
    refuse(file_name_, error.what());
  }
}

void LoudnessSurvey::frame(const Frame& frame) {
  measurement_->add(frame, lease_);
}

void LoudnessSurvey::gap(std::uint64_t samples) {
  // Silence is gated out, so a window's worth is as good as any more.
  measurement_->add(
      {.duration = static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, UINT16_MAX))}, {});
}

void LoudnessSurvey::end_program() {
  if (measurement_ == nullptr) return;
  results_.push_back(measurement_->finish(arena_));
  measurement_.reset();
}

const std::deque<ProgramLoudness>& LoudnessSurvey::finish() {
  end_program();
  return results_;
}

}  // namespace mda
