#include "flow/timeline/path.hpp"

#include <cmath>

#include "model/edit.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

template <class Unit>
void assign(std::optional<Unit>& field, float value, float standard) {
  if (field || value != standard) field = Unit{value};
}

}  // namespace

Motion motion_of(const Entity& entity) {
  Motion motion;
  if (const Source* source = source_of(entity))
    motion.gain = source->gain.value_or(Decibels{}).value;
  const auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return motion;
  const Position position = object->position.value_or(Position{});
  return {position.azimuth.value_or(Degrees{}).value,
          position.elevation.value_or(Degrees{}).value,
          position.radius.value_or(1),
          object->aperture.value_or(Degrees{}).value,
          object->divergence.value_or(Degrees{}).value,
          motion.gain};
}

void set_motion(Entity& entity, const Motion& motion) {
  if (Source* source = editable_source(entity)) assign(source->gain, motion.gain, 0);
  auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return;
  Position position = object->position.value_or(Position{});
  assign(position.azimuth, motion.azimuth, 0);
  assign(position.elevation, motion.elevation, 0);
  assign(position.radius, motion.radius, 1);
  if (position.azimuth || position.elevation || position.radius) object->position = position;
  assign(object->aperture, motion.aperture, 0);
  assign(object->divergence, motion.divergence, 0);
}

Motion between(const Motion& from, const Motion& to, double fraction) {
  const auto mix = [fraction](double a, double b) {
    return static_cast<float>(a + (b - a) * fraction);
  };
  const float faintest = GainCode{1}.value().value - 0.25F;  // Stands in for silence.
  const double turn = within_half_turn(double{to.azimuth} - from.azimuth);
  // Half a turn goes the way that the numbers do.
  const double way = std::abs(turn) == 180 ? std::copysign(turn, to.azimuth - from.azimuth) : turn;
  return {mix(from.azimuth, from.azimuth + way),
          mix(from.elevation, to.elevation),
          mix(from.radius, to.radius),
          mix(from.aperture, to.aperture),
          mix(from.divergence, to.divergence),
          mix(std::max(from.gain, faintest), std::max(to.gain, faintest))};
}

void Path::add_cuts(Interval frame, Cuts& cuts) const {
  for (auto to = std::max(first_after(points_, frame.begin), points_.begin() + 1);
       to < points_.end(); ++to) {
    const Point& from = to[-1];
    if (from.time > frame.end) break;
    if (from.motion == to->motion) continue;
    if (from.time == to->time) {
      cuts.jump_at(from.time);
    } else {
      cuts.times.insert(cuts.times.end(), {from.time, to->time});
      cuts.movements.push_back({from.time, to->time});
    }
  }
}

Motion Path::motion_at(std::uint64_t time) const {
  const auto to = first_after(points_, time);
  if (to == points_.begin()) return points_.front().motion;
  if (to == points_.end()) return points_.back().motion;
  const Point& from = to[-1];
  return between(from.motion, to->motion,
                 static_cast<double>(time - from.time) / static_cast<double>(to->time - from.time));
}

bool Path::apply(Interval slice, SliceDetail /*detail*/, Entity& entity, Arena& /*arena*/) const {
  const Motion due = motion_at(slice.end);
  Motion motion = moves_ == Moves::everything ? due : motion_of(entity);
  motion.gain = due.gain;
  set_motion(entity, motion);
  return true;
}

void States::add_cuts(Interval frame, Cuts& cuts) const {
  for (auto state = first_after(states_, frame.begin);
       state != states_.end() && state->time < frame.end; ++state) {
    cuts.times.push_back(state->time);
  }
}

bool States::apply(Interval slice, SliceDetail /*detail*/, Entity& entity, Arena& /*arena*/) const {
  const State& state = std::max(first_after(states_, slice.begin), states_.begin() + 1)[-1];
  if (state.entity) entity = {entity.id, state.entity->body, state.entity->extensions};
  return state.entity.has_value();
}

}  // namespace mda
