#include "render/ear/room_panner.hpp"

#include <limits>
#include <set>

#include "render/ear/conversion.hpp"

namespace mda::ear {

Vec3 place_in_room(const Speaker& speaker) {
  const double side = speaker.nominal.azimuth > 0 ? -1 : 1;
  if (speaker.name.ends_with("SC")) {
    const double azimuth = std::abs(speaker.real.azimuth);
    const Vec3 place = to_room({-azimuth});
    return azimuth <= 30 ? Vec3{side * place.x, 1, 0} : Vec3{side, place.y, 0};
  }
  if (speaker.nominal.elevation == 90) return {0, 0, 1};
  const double azimuth = std::abs(speaker.nominal.azimuth);
  return {azimuth == 0 || azimuth == 180 ? 0 : side,
          through(azimuth, {{45, 1}, {60, 0.414214}, {90, 0}, {110, -1}}),
          std::clamp(speaker.nominal.elevation, -1.0, 1.0)};
}

double RoomPanner::Law::share(double coordinate) const {
  const double neighbour = coordinate < at ? below : above;
  if (std::isinf(neighbour)) return 1;
  const double nearness = (coordinate - neighbour) / (at - neighbour);
  return nearness > 0 ? sin_cos(90 * nearness).sin : 0;
}

RoomPanner::RoomPanner(std::span<const Speaker> speakers, SpeakerSet excluded) {
  constexpr double none = std::numeric_limits<double>::infinity();
  std::vector<Coordinates> places;
  std::set<double> heights;
  for (std::size_t i = 0; i < speakers.size(); ++i) {
    if (speakers[i].is_lfe || excluded[i]) continue;
    const Vec3 place = place_in_room(speakers[i]);
    places.push_back({place.x, place.y, place.z});
    heights.insert(place.z);
    members_.push_back({i, {}});
  }
  if (heights.size() < 3) axes_[2] = {grid_size / 2, 0};
  for (std::size_t a = 0; a < 3; ++a) {
    Axis& axis = axes_[a];
    for (std::size_t i = 0; i < places.size(); ++i) {
      // Planes share a source by z, the rows of a plane by y, and the members of a row by x.
      Law law{-none, places[i][a], none};
      for (const Coordinates& other : places) {
        axis.varies = axis.varies || other[a] != law.at;
        if (!std::equal(other.begin() + a + 1, other.end(), places[i].begin() + a + 1)) continue;
        if (other[a] < law.at) law.below = std::max(law.below, other[a]);
        if (other[a] > law.at) law.above = std::min(law.above, other[a]);
      }
      members_[i].laws[a] = std::find(axis.laws.begin(), axis.laws.end(), law) - axis.laws.begin();
      if (members_[i].laws[a] < axis.laws.size()) continue;
      axis.laws.push_back(law);
      Samples& logs = axis.log_shares.emplace_back();
      for (std::size_t k = 0; k < axis.samples; ++k) {
        const double share = law.share(axis.sample(k));
        logs[k] = share > 0 ? std::log(share) : -none;
      }
    }
  }
}

Gains RoomPanner::pan(Vec3 place) const noexcept {
  Gains gains{};
  for (const Member& member : members_) {
    gains[member.output] = axes_[0].laws[member.laws[0]].share(place.x) *
                           axes_[1].laws[member.laws[1]].share(place.y) *
                           axes_[2].laws[member.laws[2]].share(place.z);
  }
  return gains;
}

RoomPanner::Sums RoomPanner::sum_along(std::size_t a, double centre, double size,
                                       double exponent) const {
  constexpr double faintest = 3.1622776601683795e-7;  // 10 to the power of -6.5.
  const Axis& axis = axes_[a];
  Sums sums;
  for (std::size_t k = 0; k < axis.samples; ++k) {
    const double away = (a == 2 ? 1.5 : 0.75) * (axis.sample(k) - centre) / size;
    double log_weight = -std::numbers::ln10 * std::min(6.5, away * away * away * away);
    if (a == 2) log_weight += std::log(sin_cos(axis.sample(k) * 540 / 7).cos);
    for (std::size_t law = 0; law < axis.laws.size(); ++law) {
      if (std::isinf(axis.log_shares[law][k])) continue;
      const double term = std::exp(exponent * (axis.log_shares[law][k] + log_weight));
      sums.all[law] += term;
      if (k == 0 || k + 1 == axis.samples) sums.walls[law] += term;
    }
  }
  for (double& sum : sums.all) sum = sum < faintest ? 0 : sum;
  return sums;
}

/// The inside of the box fades as the source nears a wall.
double RoomPanner::interior_weight(const Coordinates& centre, const Coordinates& sizes) const {
  std::size_t count = 0;
  for (const Axis& axis : axes_) count += axis.varies ? 1 : 0;
  if (count == 0) count = 3;
  double to_wall = 1;
  for (std::size_t a = 0; a < count; ++a)
    to_wall = std::clamp(1 - std::abs(centre[a]), 0.0, to_wall);
  double product = 1;
  for (std::size_t a = 0; a < count; ++a) {
    const double margin = std::max(2 * sizes[a], 0.4);
    product *= to_wall >= margin ? margin / std::cbrt(0.32 * sizes[a]) : to_wall / std::cbrt(0.32);
  }
  return std::pow(product, 3 / static_cast<double>(count));
}

Gains RoomPanner::pan(Vec3 place, Size size) const noexcept {
  if (size == Size{}) return pan(place);
  place.z = std::max(place.z, axes_[2].low);
  const Coordinates centre = {place.x, place.y, place.z};
  Coordinates sizes = {size.width, size.depth, size.height};
  for (std::size_t a = 0; a < 3; ++a) {
    sizes[a] = std::max(through(sizes[a], {{0, 0}, {0.2, 0.3}, {0.5, 1}, {0.75, 1.8}, {1, 2.8}}),
                        2 / static_cast<double>(axes_[a].samples - 1));
  }
  Coordinates sorted = sizes;
  std::sort(sorted.begin(), sorted.end());
  double effective = (6 * sorted[2] + 2 * sorted[1] + sorted[0]) / 9;
  if (!axes_[2].varies) {
    const auto [least, most] = std::minmax(sizes[0], sizes[1]);
    effective = axes_[1].varies ? 0.75 * most + 0.25 * least : sizes[0];
  }
  const double exponent = through(effective, {{0.5, 6}, {2.8, 2}});

  const Sums x = sum_along(0, centre[0], sizes[0], exponent);
  const Sums y = sum_along(1, centre[1], sizes[1], exponent);
  const Sums z = sum_along(2, centre[2], sizes[2], exponent);
  Gains interior{};
  Gains gains{};
  for (const Member& member : members_) {
    const auto [i, j, k] = member.laws;
    interior[member.output] = x.all[i] * y.all[j] * z.all[k];
    gains[member.output] = x.walls[i] * y.all[j] * z.all[k] + x.all[i] * y.walls[j] * z.all[k] +
                           x.all[i] * y.all[j] * z.walls[k];
  }
  normalize(interior);
  const double weight = interior_weight(centre, sizes);
  for (const Member& member : members_) {
    double& gain = gains[member.output];
    gain = std::pow(gain + weight * interior[member.output], 1 / exponent);
  }
  normalize(gains);
  if (effective >= 0.2) return gains;
  const SinCos blend = sin_cos(90 * effective / 0.2);
  const Gains point = pan(place);
  for (std::size_t i = 0; i < gains.size(); ++i)
    gains[i] = blend.cos * point[i] + blend.sin * gains[i];
  normalize(gains);
  return gains;
}

}  // namespace mda::ear
