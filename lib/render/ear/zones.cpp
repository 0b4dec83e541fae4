#include "render/ear/zones.hpp"

namespace mda::ear {
namespace {

constexpr double zone_margin = 1e-6;

bool is_in_zone(Polar position, const Zone& zone) {
  const auto spans = [&zone](std::size_t axis, double value) {
    return value > zone.min[axis] - zone_margin && value < zone.max[axis] + zone_margin;
  };
  if (zone.is_cartesian) {
    const Vec3 v = vector_of(position);
    return spans(0, v.x) && spans(1, v.y) && spans(2, v.z);
  }
  return spans(1, position.elevation) &&
         (std::abs(position.elevation) > 90 - zone_margin ||
          is_on_arc(position.azimuth, zone.min[0], zone.max[0], zone_margin));
}

using KinKey = std::array<double, 4>;

/// 7.3.8.2: the lower, the better `to` stands in for `from`.
KinKey kin_key(Polar from, Polar to) {
  constexpr double layer_priorities[4][4] = {
      {0, 1, 2, 3}, {3, 0, 1, 2}, {3, 2, 0, 1}, {3, 2, 1, 0}};
  const auto layer = [](Polar p) {
    return p.elevation < -10 ? 0 : p.elevation < 10 ? 1 : p.elevation < 75 ? 2 : 3;
  };
  const auto sign = [](double y) { return std::abs(y) <= zone_margin ? 0 : std::copysign(1, y); };
  const Vec3 a = vector_of(from);
  const Vec3 b = vector_of(to);
  return {layer_priorities[layer(from)][layer(to)], std::abs(sign(a.y) - sign(b.y)), length(a - b),
          std::abs(a.y - b.y)};
}

/// Below zero if `a` comes first, and zero for a tie.
double key_order(const KinKey& a, const KinKey& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) > zone_margin) return a[i] - b[i];
  }
  return 0;
}

}  // namespace

SpeakerSet excluded_speakers(std::span<const Speaker> speakers, std::span<const Zone> zones,
                             bool is_in_room) {
  SpeakerSet panned;
  SpeakerSet excluded;
  for (std::size_t i = 0; i < speakers.size() && !zones.empty(); ++i) {
    panned[i] = !speakers[i].is_lfe;
    const auto holds = [&](const Zone& zone) { return is_in_zone(speakers[i].nominal, zone); };
    if (!panned[i] || std::none_of(zones.begin(), zones.end(), holds)) continue;
    excluded[i] = true;
    const Vec3 place = place_in_room(speakers[i]);
    if (!is_in_room || std::abs(place.x) != 1 || std::abs(place.y) == 1) continue;
    for (std::size_t k = 0; k < speakers.size(); ++k) {
      const Vec3 other = place_in_room(speakers[k]);
      if (other.y == place.y && other.z == place.z) excluded[k] = true;
    }
  }
  return (panned & ~excluded).none() ? SpeakerSet{} : excluded;
}

Gains downmixed(const Gains& gains, std::span<const Speaker> speakers, SpeakerSet excluded) {
  Gains powers{};
  for (std::size_t from = 0; from < speakers.size(); ++from) {
    if (!excluded[from]) powers[from] += gains[from] * gains[from];
    if (!excluded[from] || gains[from] == 0) continue;
    SpeakerSet kin;
    KinKey best{};
    for (std::size_t to = 0; to < speakers.size(); ++to) {
      if (excluded[to] || speakers[to].is_lfe) continue;
      const KinKey key = kin_key(speakers[from].nominal, speakers[to].nominal);
      if (kin.none() || key_order(key, best) < 0) {
        kin.reset();
        best = key;
      }
      kin[to] = key_order(key, best) == 0;
    }
    for (std::size_t to = 0; to < speakers.size(); ++to) {
      if (kin[to]) powers[to] += gains[from] * gains[from] / static_cast<double>(kin.count());
    }
  }
  for (double& power : powers) power = std::sqrt(power);
  return powers;
}

}  // namespace mda::ear
