#include "processing/loudness/entity_meters.hpp"

#include <cmath>

namespace mda {
namespace {

constexpr unsigned step_ms = 100;

/// Powers are kept on the scale of LUFS, so that 1 is 0 LUFS.
float power_of_last_step(const LoudnessMeter& meter) {
  return static_cast<float>(std::pow(10, meter.of_last(step_ms) / 10));
}

/// BS.1770-4: blocks of 400 ms, without those below -70 LUFS or 10 LU below the rest.
double gated_loudness(const std::vector<float>& steps) {
  const auto mean_above = [&steps](double gate) {
    double sum = 0;
    double count = 0;
    for (std::size_t i = 3; i < steps.size(); ++i) {
      const double block = (double{steps[i - 3]} + steps[i - 2] + steps[i - 1] + steps[i]) / 4;
      if (block < gate) continue;
      sum += block;
      ++count;
    }
    return count != 0 ? sum / count : 0;
  };
  constexpr double absolute_gate = 1e-7;
  return 10 * std::log10(mean_above(std::max(mean_above(absolute_gate) / 10, absolute_gate)));
}

/// For each top-level entity, the frame's slices with only that entity in them.
std::map<std::uint32_t, std::vector<Slice>> slices_by_entity(const Frame& frame) {
  std::map<std::uint32_t, std::vector<Slice>> alone;
  for (std::size_t i = 0; i < frame.slices.size(); ++i) {
    for (const Entity& entity : frame.slices[i].entities) {
      std::vector<Slice>& slices = alone[entity.id];
      for (std::size_t k = slices.size(); k < frame.slices.size(); ++k)
        slices.push_back({frame.slices[k].duration});
      slices[i].entities = {&entity, 1};
    }
  }
  return alone;
}

}  // namespace

EntityMeters::EntityMeters(const Room& room, std::uint32_t sample_rate)
    : room_(room),
      sample_rate_(sample_rate),
      step_(std::size_t{sample_rate} * step_ms / 1000),
      mixer_(room, {.smoothing = false}),
      mix_(room.routing.lane_count(), false) {}

void EntityMeters::add(const Frame& frame) {
  const std::map<std::uint32_t, std::vector<Slice>> alone = slices_by_entity(frame);
  for (auto& [id, active] : active_) {
    if (!alone.contains(id)) retire(active, powers_[id]);
  }
  std::erase_if(active_, [&alone](const auto& item) { return !alone.contains(item.first); });

  for (const auto& [id, slices] : alone) {
    if (!active_.contains(id)) {
      has_left_some_out_ = has_left_some_out_ || active_.size() == most_at_once;
      if (active_.size() == most_at_once) continue;
      active_.emplace(id, Active{{room_.layout, sample_rate_, LoudnessMeter::Wants::momentary}});
    }
    Frame own = frame;
    own.slices = slices;
    mixer_.mix(own, mix_);
    // Decorrelators are flat, so an entity's loudness does not need them.
    for (std::size_t lane = 0; mix_.has_diffuse && lane < mix_.direct.lane_count(); ++lane)
      add_scaled(mix_.diffuse.lane(lane), 1, mix_.direct.lane(lane));
    meter(active_.at(id), powers_[id], mix_.direct);
  }
}

void EntityMeters::meter(Active& active, Powers& powers, const Bus& bus) const {
  if (powers.unfinished) powers.steps.push_back(*powers.unfinished);
  powers.unfinished.reset();
  for (std::size_t first = 0; first < bus.samples();) {
    const std::size_t count = std::min(bus.samples() - first, step_ - active.filled);
    active.meter.add(bus, first, count);
    first += count;
    active.filled = (active.filled + count) % step_;
    if (active.filled == 0) powers.steps.push_back(power_of_last_step(active.meter));
  }
}

void EntityMeters::retire(Active& active, Powers& powers) {
  if (active.filled == 0) return;
  mix_.start(step_ - active.filled);
  active.meter.add(mix_.direct, 0, mix_.direct.samples());
  powers.unfinished = power_of_last_step(active.meter);
}

std::map<std::uint32_t, double> EntityMeters::integrated() const {
  std::map<std::uint32_t, double> all;
  for (const auto& [id, powers] : powers_) all[id] = gated_loudness(powers.steps);
  return all;
}

}  // namespace mda
