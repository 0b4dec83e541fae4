#include "processing/loudness/entity_meters.hpp"

namespace mda {

EntityMeters::EntityMeters(const Room& room, std::uint32_t sample_rate, std::size_t share,
                           std::size_t shares)
    : weighting_(room.layout, sample_rate),
      share_(share),
      shares_(shares),
      mixer_(room, {.smoothing = false}),
      mix_(room.routing.lane_count(), false) {}

bool EntityMeters::is_in_share(std::uint32_t id) const {
  // Multiplying by the golden ratio deals ids evenly, even if they go up in twos or tens.
  const std::uint32_t scattered = id * 0x9E3779B9U;
  return std::uint64_t{scattered} * shares_ >> 32 == share_;
}

void EntityMeters::find_entities(const Frame& frame) {
  for (auto& [id, slices] : present_) slices.clear();
  for (std::size_t i = 0; i < frame.slices.size(); ++i) {
    for (const Entity& entity : frame.slices[i].entities) {
      if (!is_in_share(entity.id)) continue;
      std::vector<Slice>& slices = present_[entity.id];
      for (std::size_t k = slices.size(); k < frame.slices.size(); ++k)
        slices.push_back({frame.slices[k].duration});
      slices[i].entities = {&entity, 1};
    }
  }
}

void EntityMeters::add(const Frame& frame) {
  find_entities(frame);
  for (const auto& [id, slices] : present_) {
    GatedMeter& meter = meters_.try_emplace(id, weighting_).first->second;
    if (slices.empty()) {
      meter.pause();
      continue;
    }
    Frame alone = frame;
    alone.slices = slices;
    mixer_.mix(alone, mix_);
    // Decorrelators are flat, so an entity's loudness does not need them.
    for (std::size_t lane = 0; mix_.has_diffuse && lane < mix_.direct.lane_count(); ++lane)
      add_scaled(mix_.diffuse.lane(lane), 1, mix_.direct.lane(lane));
    meter.add(mix_.direct, 0, frame.duration);
  }
  std::erase_if(present_, [](const auto& item) { return item.second.empty(); });
}

std::map<std::uint32_t, double> EntityMeters::integrated() const {
  std::map<std::uint32_t, double> all;
  for (const auto& [id, meter] : meters_) all[id] = meter.integrated();
  return all;
}

}  // namespace mda
