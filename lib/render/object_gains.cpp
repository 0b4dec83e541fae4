#include "render/object_gains.hpp"

#include <algorithm>

#include "render/kernels.hpp"

namespace mda {
namespace {

/// Also turns a NaN into `low`, since a Renderer can be given frames that no Encoder has seen.
double held(double value, double low, double high) {
  return value > low ? std::min(value, high) : low;
}

void move_to(const Position& position, Pose& pose) {
  const double azimuth = position.azimuth.value_or(Degrees{}).value;
  pose.azimuth = std::abs(azimuth) <= 180 ? azimuth : held(std::remainder(azimuth, 360), -180, 180);
  pose.elevation = held(position.elevation.value_or(Degrees{}).value, -90, 90);
  pose.radius = held(position.radius.value_or(1), 0, 3);
}

void route(const ChannelException& exception, const Routing& routing, FindingFilter& findings,
           std::span<float> gains) {
  for (const ChannelGain& gain : exception.gains) {
    const std::optional<std::size_t> loudspeaker = routing.loudspeaker_named(gain.channel);
    if (!loudspeaker) {
      findings.once(rule::channel_absent, {}, gain.channel.uri());
      continue;
    }
    for (const LaneGain& share : routing.lanes_of(*loudspeaker))
      gains[share.lane] += amplitude_of(gain.gain) * share.gain;
  }
  kernels::normalise(gains);
}

/// 7.3.5.2.4
void snap_to_loudest(float threshold, std::span<float> gains) {
  const auto loudest = std::max_element(gains.begin(), gains.end());
  if (!(*loudest > threshold)) return;
  std::fill(gains.begin(), gains.end(), 0.0F);
  *loudest = 1;
}

}  // namespace

Pose pose_of(const Object& object) noexcept {
  Pose pose;
  if (object.position) move_to(*object.position, pose);
  if (object.aperture) pose.aperture = held(object.aperture->value, 0, 180);
  if (object.divergence) pose.divergence = held(object.divergence->value, 0, 180);
  return pose;
}

Pose pose_of(const Object& object, const PositionException& exception) noexcept {
  Pose pose = pose_of(object);
  move_to(exception.position, pose);
  return pose;
}

ChosenException choose_exception(const Object& object, const Routing& routing) noexcept {
  for (const ChannelException& exception : object.channel_exceptions) {
    if (routing.is_soundfield(exception.target)) return {&exception};
  }
  for (const PositionException& exception : object.position_exceptions) {
    if (routing.is_soundfield(exception.target)) return {nullptr, &exception};
  }
  for (const ChannelException& exception : object.channel_exceptions) {
    const auto exists = [&](const ChannelGain& gain) {
      return routing.loudspeaker_named(gain.channel).has_value();
    };
    if (exception.target.is_null() &&
        std::all_of(exception.gains.begin(), exception.gains.end(), exists)) {
      return {&exception};
    }
  }
  for (const PositionException& exception : object.position_exceptions) {
    if (exception.target.is_null()) return {nullptr, &exception};
  }
  return {};
}

float apply_adjustment(const Listener::Adjusted& adjusted, const Interactivity& bounds, Pose& pose,
                       FindingFilter& findings) noexcept {
  constexpr std::string_view names[] = {"azimuth", "elevation", "aperture", "divergence", "gain"};
  const auto bound_of = [](const auto& bound) { return bound ? std::abs(bound->value) : 0; };
  const float limits[] = {bound_of(bounds.azimuth), bound_of(bounds.elevation),
                          bound_of(bounds.aperture), bound_of(bounds.divergence),
                          bound_of(bounds.gain)};
  double by[5] = {};
  for (std::size_t i = 0; i < std::size(by); ++i) {
    if (std::abs(adjusted.values[i].target()) > limits[i])
      findings.once(rule::clamped, adjusted.id, {}, limits[i], names[i]);
    by[i] = held(adjusted.values[i].value(), -limits[i], limits[i]);
  }
  pose = {held(std::remainder(pose.azimuth + by[0], 360), -180, 180),
          held(pose.elevation + by[1], -90, 90), held(pose.aperture + by[2], 0, 180),
          held(pose.divergence + by[3], 0, 180), pose.radius};
  return static_cast<float>(by[4]);
}

void object_gains(const Object& object, Pose pose, std::optional<float> snap, const Room& room,
                  FindingFilter& findings, std::span<float> gains) noexcept {
  if (!object.channel_exceptions.empty() || !object.position_exceptions.empty()) {
    const ChosenException chosen = choose_exception(object, room.routing);
    if (chosen.channels != nullptr) return route(*chosen.channels, room.routing, findings, gains);
    if (chosen.position != nullptr) move_to(chosen.position->position, pose);
  }
  if (!room.panner->pan(pose, gains)) findings.once(rule::outside_patches);
  if (snap && room.layout.kind != Layout::Kind::ambisonics) snap_to_loudest(*snap, gains);
}

}  // namespace mda
