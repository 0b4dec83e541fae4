#include "live/ramps.hpp"

#include <algorithm>
#include <cmath>

#include "model/complexity.hpp"
#include "model/edit.hpp"
#include "model/text.hpp"

namespace mda {
namespace {

constexpr std::uint64_t never = UINT64_MAX;

/// The stream holds gains in steps of 3%, which is a click if a slice is shorter than this.
constexpr std::uint64_t short_slice = 4;

/// A value that moves in steps waits for a slice of `slice` samples, but not beyond `patience`.
struct Steps {
  std::uint64_t slice;
  std::uint64_t patience;
};
constexpr Steps gain_steps{short_slice, 64};
constexpr Steps point_steps{1, 0};
constexpr Steps extent_steps{8, 32};                 // It gains and loses whole virtual sources.
constexpr Steps snap_steps{Ramps::long_slice, 960};  // It leaps between loudspeakers.

float amplitude_of(const Entity& fragment) {
  return std::pow(10.0F, source_of(fragment)->gain.value_or(Decibels{}).value / 20);
}

/// Equal for objects with the same exceptions, and otherwise almost never.
std::uint64_t routing_of(const Entity& fragment) {
  const auto* object = std::get_if<Object>(&fragment.body);
  if (object == nullptr) return 0;
  std::uint64_t hash = 0;
  const auto add = [&hash](std::uint64_t value) { hash = (hash + value + 1) * 0x9E3779B97F4A7C15; };
  const auto add_number = [&add](float value) { add(std::hash<float>{}(value)); };
  for (const ChannelException& exception : object->channel_exceptions) {
    add(uri_hash(exception.target.text));
    for (const ChannelGain& gain : exception.gains) {
      add(uri_hash(gain.channel.text));
      add_number(gain.gain.value);
    }
  }
  for (const PositionException& exception : object->position_exceptions) {
    add(uri_hash(exception.target.text));
    add_number(exception.position.azimuth.value_or(Degrees{}).value);
    add_number(exception.position.elevation.value_or(Degrees{}).value);
  }
  return hash;
}

bool snaps(const Entity& fragment) {
  const auto* extension = find_extension<ObjectExtension>(fragment.extensions);
  return extension != nullptr && extension->snap;
}

}  // namespace

template <class Value>
void Ramps::Ramp<Value>::settle(const Value& value) {
  from = to = written = value;
}

template <class Value>
void Ramps::Ramp<Value>::aim(const Value& target, const Pace& pace, std::uint64_t now) {
  // The two halves of a jump can lie either side of a frame's end, with the first already sent.
  const bool completes_jump = start + 1 == now && end > now && !is_chosen && !pace.is_chosen;
  const bool hurries = pace.is_fader && now + pace.length < end;
  if (target == to && !completes_jump && !hurries) return;
  from = written;
  to = target;
  start = moved_at = now;
  end = now + (completes_jump ? 1 : pace.length);
  is_chosen = pace.is_chosen;
}

template <class Value>
float Ramps::Ramp<Value>::progress_at(std::uint64_t time) const {
  // A last slice of a sample or two would be a step, so the ramp ends that much early.
  if (time + (is_quick() ? 0 : short_slice - 1) >= end) return 1;
  return static_cast<float>(time - start) / static_cast<float>(end - start);
}

Ramps::Ramps(const Limits& limits, std::uint32_t usual_length)
    : usual_length_(std::max(usual_length, 1U)),
      fragments_{IdTable<Fragment>(limits.entities_per_slice),
                 IdTable<Fragment>(limits.entities_per_slice)},
      requests_{IdTable<Request>(2 * std::size_t{limits.entities_per_slice}),
                IdTable<Request>(2 * std::size_t{limits.entities_per_slice})} {}

void Ramps::request(const Change& change, const Entity& entity) noexcept {
  const Pace pace{.length = change.is_jump ? 1 : std::max(change.ramp.value_or(usual_length_), 1U),
                  .is_chosen = change.ramp.has_value(),
                  .is_fader = change.kind == Change::Kind::set_gain};
  for_each_entity({&entity, 1}, [&](const Entity& each) {
    if (source_of(each) == nullptr) return;
    const bool is_new = fragments_[current_].find(each.id) == nullptr;
    if (Request* request = requests_[1 - current_].find_or_add(each.id))
      merge(*request, change, pace, each, is_new);
  });
}

/// Changes land on one slice if they have the same time, or if a grid brings them together.
void Ramps::merge(Request& request, const Change& change, const Pace& pace, const Entity& fragment,
                  bool is_new) {
  const bool fades_in = request.amplitude && !request.first_amplitude;
  if (!pace.is_chosen && !fades_in) request.first_amplitude = amplitude_of(fragment);
  if (!pace.is_chosen && change.has_entity()) request.first_pose = pose_of(fragment);

  // A jump stands against a later change that gives no ramp. So does a chosen ramp, unless that
  // change is to the fader of what is already on air.
  const bool keeps_own_length = pace.is_fader && !is_new;
  const auto take_pace = [&](std::optional<Pace>& earlier) {
    const bool stands =
        earlier && (earlier->length == 1 || (earlier->is_chosen && !keeps_own_length));
    if (pace.is_chosen || !stands) earlier = pace;
  };
  take_pace(request.amplitude);
  if (change.has_entity()) take_pace(request.pose);
}

void Ramps::begin_slice(std::uint64_t time) noexcept {
  now_ = time;
  requests_[current_].clear();
  current_ = 1 - current_;
  fragments_[current_].clear();
}

std::uint64_t Ramps::aim(const Entity& entity, std::optional<std::uint64_t> leaves_at) noexcept {
  std::uint64_t wanted = leaves_at.value_or(never);
  for_each_entity({&entity, 1}, [&](const Entity& each) {
    if (source_of(each) != nullptr) wanted = std::min(wanted, aim_fragment(each, leaves_at));
  });
  return wanted;
}

Ramps::Fragment Ramps::entering(const Entity& entity, const Request& request) {
  const auto takes_time = [](const std::optional<Pace>& pace) {
    return pace && pace->is_chosen && pace->length > 1;
  };
  Fragment fragment{.is_entering = takes_time(request.amplitude) || takes_time(request.pose)};
  fragment.amplitude.settle(takes_time(request.amplitude) ? request.first_amplitude.value_or(0)
                                                          : amplitude_of(entity));
  fragment.pose.settle(takes_time(request.pose) ? request.first_pose.value_or(pose_of(entity))
                                                : pose_of(entity));
  return fragment;
}

void Ramps::aim_amplitude(Ramp<float>& ramp, const Entity& entity, const Pace& pace,
                          std::optional<std::uint64_t> leaves_at) const {
  const float amplitude = amplitude_of(entity);
  ramp.aim(leaves_at ? 0 : amplitude, pace, now_);
  if (!leaves_at) return;
  // A fade out lasts until the entity leaves, unless a mute gets there sooner.
  const bool is_muted_sooner = amplitude == 0 && ramp.end < *leaves_at;
  if (is_muted_sooner || ramp.end == *leaves_at) return;
  ramp.from = ramp.written;
  ramp.start = now_;
  ramp.end = *leaves_at;
}

std::uint64_t Ramps::aim_fragment(const Entity& entity, std::optional<std::uint64_t> leaves_at) {
  Fragment& fragment = *fragments_[current_].find_or_add(entity.id);
  const Fragment* before = fragments_[1 - current_].find(entity.id);
  const Request* found = requests_[current_].find(entity.id);
  if (before != nullptr) fragment = *before;
  if (before == nullptr || found != nullptr) {
    const Request request = found != nullptr ? *found : Request{};
    if (before == nullptr) fragment = entering(entity, request);
    aim_amplitude(fragment.amplitude, entity, request.amplitude.value_or(Pace{}), leaves_at);
    if (request.pose) fragment.pose.aim(pose_of(entity), *request.pose, now_);
    fragment.routing = routing_of(entity);
    fragment.is_leaving = leaves_at.has_value();
  }

  // A renderer starts a new fragment at its first value, so a ramp begins with a sample at rest.
  if (fragment.is_entering) return now_ + 1;
  const auto end_of = [this](const auto& ramp) {
    if (ramp.written == ramp.to) return never;
    return ramp.end > now_ ? ramp.end : now_ + long_slice;
  };
  return std::min(end_of(fragment.amplitude), end_of(fragment.pose));
}

void Ramps::apply(Entity& entity, std::uint64_t slice_end) noexcept {
  Fragment& fragment = *fragments_[current_].find(entity.id);
  advance_amplitude(fragment, slice_end);
  advance_pose(fragment.pose, entity, slice_end);

  // A value that has arrived stays as the caller gave it, which keeps a bed bit-exact.
  const float amplitude = fragment.amplitude.written;
  if (amplitude != fragment.amplitude.to || fragment.is_leaving)
    editable_source(entity)->gain = amplitude > 0 ? Decibels{20 * std::log10(amplitude)} : silent;
  const Pose& pose = fragment.pose.written;
  const Pose& target = fragment.pose.to;
  auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr || pose == target) return;
  Position position = object->position.value_or(Position{});
  if (pose.azimuth != target.azimuth) position.azimuth = Degrees{pose.azimuth};
  if (pose.elevation != target.elevation) position.elevation = Degrees{pose.elevation};
  if (pose.radius != target.radius) position.radius = pose.radius;
  object->position = position;
  if (pose.aperture != target.aperture) object->aperture = Degrees{pose.aperture};
  if (pose.divergence != target.divergence) object->divergence = Degrees{pose.divergence};
}

void Ramps::advance_amplitude(Fragment& fragment, std::uint64_t slice_end) const {
  Ramp<float>& ramp = fragment.amplitude;
  const std::uint64_t samples = slice_end - now_;
  if (fragment.is_entering) {
    fragment.is_entering = false;
    if (!fragment.is_leaving) ramp.end += samples - 1;
    ramp.start = ramp.moved_at = slice_end;
    return;
  }
  if (ramp.written == ramp.to) return;
  const float due = std::lerp(ramp.from, ramp.to, ramp.progress_at(slice_end));
  if (ramp.is_quick()) {
    ramp.written = due;
    return;
  }
  if (samples < gain_steps.slice && slice_end - ramp.moved_at < gain_steps.patience) return;
  // After waiting, it catches up no faster than a ramp of one long slice would move.
  const float most = std::max(ramp.from, ramp.to) *
                     static_cast<float>(std::max(samples, short_slice)) / long_slice;
  ramp.written = std::clamp(due, ramp.written - most, ramp.written + most);
  if (samples >= gain_steps.slice) ramp.moved_at = slice_end;
}

void Ramps::advance_pose(Ramp<Pose>& ramp, const Entity& entity, std::uint64_t slice_end) const {
  if (ramp.written == ramp.to) return;
  const Pose& from = ramp.from;
  const Pose& to = ramp.to;
  const bool has_extent = from.aperture + from.divergence + to.aperture + to.divergence > 0;
  const Steps steps = snaps(entity) ? snap_steps : has_extent ? extent_steps : point_steps;
  const bool waits = slice_end - now_ < steps.slice && slice_end - ramp.moved_at < steps.patience;
  if (waits && !ramp.is_quick()) return;
  ramp.moved_at = slice_end;
  const float progress = ramp.progress_at(slice_end);
  if (progress == 1) {
    ramp.written = to;
    return;
  }
  const auto between = [progress](float a, float b) { return a + (b - a) * progress; };
  const float turn = std::remainder(to.azimuth - from.azimuth, 360.0F);  // The shorter way round.
  ramp.written = {from.azimuth + turn * progress, between(from.elevation, to.elevation),
                  between(from.radius, to.radius), between(from.aperture, to.aperture),
                  between(from.divergence, to.divergence)};
}

bool Ramps::reroutes(const Change& change) noexcept {
  if (!change.has_entity() || change.is_jump || change.ramp.value_or(usual_length_) < long_slice)
    return false;
  bool differs = false;
  for_each_entity({&change.entity, 1}, [&](const Entity& each) {
    const Fragment* fragment = fragments_[current_].find(each.id);
    differs = differs || (fragment != nullptr && fragment->routing != routing_of(each));
  });
  return differs;
}

Ramps::Pose Ramps::pose_of(const Entity& fragment) {
  const auto* object = std::get_if<Object>(&fragment.body);
  if (object == nullptr) return {};
  const Position position = object->position.value_or(Position{});
  return {std::remainder(position.azimuth.value_or(Degrees{}).value, 360.0F),
          position.elevation.value_or(Degrees{}).value, position.radius.value_or(1),
          object->aperture.value_or(Degrees{}).value, object->divergence.value_or(Degrees{}).value};
}

}  // namespace mda
