#include "formats/iab/import/placing.hpp"

#include <algorithm>

#include "formats/iab/syntax/codes.hpp"

namespace mda::iab {
namespace {

/// False if no loudspeaker's gain can have changed much.
bool may_be_jump(const Placing& from, const Placing& to) {
  constexpr double short_step = 0.25;
  const Vec3 step = to.place - from.place;
  const bool has_moved = dot(step, step) > 0 || from.snap != to.snap;
  return dot(step, step) > short_step * short_step || (has_moved && (from.snap || to.snap)) ||
         from.zones != to.zones || std::abs(to.amplitude - from.amplitude) > short_step;
}

}  // namespace

Placing placing_of(const syntax::Pan& pan) {
  const Vec3 place = place_of(pan);
  Placing placing{place, to_sphere(place)};
  // DTS's renderer takes the ceiling to be just inside the room, and so pans there more widely.
  constexpr double ceiling_radius = 65535.0 / 65536;
  placing.point.radius = std::max({std::abs(place.x), std::abs(place.y), place.z * ceiling_radius});

  const Vec3 towards = placing.point.direction;
  placing.pose = {azimuth_of(towards), std::asin(std::min(towards.z, 1.0)) / radians_per_degree,
                  aperture_for(widths_of(pan.spread).mean()).value};
  placing.amplitude = static_cast<float>(amplitude_of(pan.gain));
  if (pan.snap && placing.pose.aperture == 0 && *pan.snap != 0)
    placing.snap = pan.snap->value_or(4095) / 4095.0;
  if (pan.zones) {
    ZoneGains gains{};
    for (std::size_t zone = 0; zone < zone_count; ++zone)
      gains[zone] = static_cast<float>(zone_amplitude_of(pan.zones->gains[zone]));
    if (std::ranges::min(gains) < 1) placing.zones = gains;
  }
  return placing;
}

Placing flattened(Placing placing) {
  placing.place.z = 0;
  placing.point = to_sphere(placing.place);
  placing.pose = {azimuth_of(placing.point.direction), 0, placing.pose.aperture};
  return placing;
}

Pose on_grid(Pose pose) {
  constexpr double ring_step = 90.0 / 32;
  if (pose.aperture > ring_step)
    pose.elevation = ring_step * std::round(pose.elevation / ring_step);
  return pose;
}

float Jump::gain_between(float before, float after) const {
  float gain = before;
  for (int i = 0; i < sub_blocks; ++i)
    gain = std::abs(after - gain) > most_change ? std::lerp(gain, after, most_change) : after;
  return gain;
}

void Course::advance(const Placing* next, unsigned sub_block_size) {
  const float most_change = static_cast<float>(sub_block_size) / 480;
  if (next != nullptr && most_change < 1 && may_be_jump(placing, *next)) {
    jump = {placing, 1, most_change};
  } else if (jump && jump->sub_blocks == 1 && most_change < 0.5F) {
    jump->sub_blocks = 2;
  } else {
    jump.reset();
  }
  if (next != nullptr) placing = *next;
}

}  // namespace mda::iab
