#include "formats/iab/import/zones.hpp"

#include <algorithm>
#include <cmath>

namespace mda::iab {
namespace {

Zone zone_at(Vec3 place) {
  constexpr double margin = 0.1;
  const bool is_right = place.x > margin;
  if (place.z > margin / 2) return is_right ? overhead_right : overhead_left;
  if (place.y > 1 - margin)
    return is_right ? screen_right : place.x < -margin ? screen_left : screen_centre;
  if (place.y < margin - 1) return is_right ? rear_right : rear_left;
  return is_right ? wall_right : wall_left;
}

}  // namespace

ZoneMap::ZoneMap(const std::vector<std::optional<Vec3>>& places) {
  for (std::size_t lane = 0; lane < places.size(); ++lane) {
    const std::optional<Vec3>& place = places[lane];
    if (!place) continue;
    members_.push_back({lane, *place, zone_at(*place)});
    is_present_[members_.back().zone] = true;
  }
}

/// For Dolby's presets these are the zones that DTS's renderer uses. Power may pass through a
/// closed zone, which hands it on in its own turn.
ZoneMap::Zones ZoneMap::neighbours_of(Zone zone, const Zones& open) const {
  const bool is_right = zone == screen_right || zone == wall_right || zone == rear_right;
  const Zone screen = is_right ? screen_right : screen_left;
  const Zone wall = is_right ? wall_right : wall_left;
  const Zone rear = is_right ? rear_right : rear_left;
  Zones to{};
  if (zone == overhead_left || zone == overhead_right) {
    std::fill_n(to.begin(), overhead_left, true);
  } else if (zone == rear) {
    to[is_present_[wall] ? wall : screen] = true;
  } else if (zone == wall) {
    to[screen] = open[screen] || open[screen_centre];
    to[rear] = open[rear];
  } else if (zone == screen_centre) {
    to[screen_left] = open[screen_left] || !open[screen_right];
    to[screen_right] = open[screen_right] || !open[screen_left];
  } else {
    to[screen_centre] = open[screen_centre];
    to[wall] = open[wall] && !open[screen_centre];
  }
  return to;
}

bool ZoneMap::hand_over(const Member& from, float power, const Zones& to, bool is_to_each,
                        std::span<float> powers) const {
  constexpr double far = 9;
  constexpr double as_near = 0.01;
  const auto distance = [&](const Member& member) { return length(member.place - from.place); };
  const auto group_of = [&](const Member& member) { return is_to_each ? member.zone : Zone{}; };
  std::array<double, zone_count> nearest{};
  nearest.fill(far);
  for (const Member& member : members_) {
    if (to[member.zone])
      nearest[group_of(member)] = std::min(nearest[group_of(member)], distance(member));
  }
  const auto receives = [&](const Member& member) {
    return to[member.zone] && distance(member) < nearest[group_of(member)] + as_near;
  };
  const auto count = std::count_if(members_.begin(), members_.end(), receives);
  if (count == 0) return false;
  powers[from.lane] -= power;
  for (const Member& member : members_) {
    if (receives(member)) powers[member.lane] += power / static_cast<float>(count);
  }
  return true;
}

void ZoneMap::apply(const ZoneGains& zones, std::span<float> gains) const {
  ZoneGains allowed = zones;
  // In a room such as 5.1, the loudspeakers on the walls stand for the rear too.
  if (!is_present_[rear_left]) allowed[wall_left] = std::max(zones[wall_left], zones[rear_left]);
  if (!is_present_[rear_right])
    allowed[wall_right] = std::max(zones[wall_right], zones[rear_right]);
  Zones open{};
  for (std::size_t zone = 0; zone < zone_count; ++zone)
    open[zone] = allowed[zone] > 0 && is_present_[zone];
  if (!std::ranges::contains(open, true)) return;

  for (float& gain : gains) gain *= gain;
  for (const Zone zone : {overhead_left, overhead_right, rear_left, rear_right, wall_left,
                          wall_right, screen_centre, screen_left, screen_right}) {
    const bool is_overhead = zone == overhead_left || zone == overhead_right;
    for (const Member& member : members_) {
      const float surplus = gains[member.lane] * (1 - allowed[zone] * allowed[zone]);
      if (member.zone == zone && surplus > 0)
        hand_over(member, surplus, neighbours_of(zone, open), !is_overhead, gains);
    }
  }
  // A pattern that is no preset can leave some behind.
  for (const Member& member : members_) {
    if (!open[member.zone] && gains[member.lane] > 0)
      hand_over(member, gains[member.lane], open, false, gains);
  }
  for (float& gain : gains) gain = std::sqrt(std::max(gain, 0.0F));
}

}  // namespace mda::iab
