#include "render/ear/gain_calculator.hpp"

#include <stdexcept>
#include <tuple>

#include "render/ear/conversion.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/ear/zones.hpp"

namespace mda::ear {
namespace {

/// 7.3.6.1: `pan` gets -1, 0 or 1 for the left, the middle or the right source.
template <class Pan>
Gains diverged(double value, const Pan& pan) {
  if (value == 0) return pan(0);
  Gains powers{};
  for (const int side : {-1, 0, 1}) {
    const double weight = (side == 0 ? 1 - value : value) / (1 + value);
    const Gains gains = pan(side);
    for (std::size_t i = 0; i < gains.size(); ++i) powers[i] += weight * gains[i] * gains[i];
  }
  for (double& power : powers) power = std::sqrt(power);
  return powers;
}

/// Whether only the point source panner has any effect, as for most objects.
bool is_plain_point(const ObjectParameters& object) {
  const auto* polar = std::get_if<Polar>(&object.place);
  return polar != nullptr && polar->distance >= 1 && object.size == Size{} && !object.screen_ref &&
         object.edge_lock == EdgeLock{} && !object.lock_distance && object.divergence.value == 0 &&
         object.zones.empty();
}

}  // namespace

GainCalculator::GainCalculator(const Layout& layout, const std::optional<ScreenEdges>& screen)
    : speakers_(speakers_of(layout)),
      screen_(screen),
      points_(layout),
      extents_(points_),
      room_(speakers_) {
  for (const Speaker& speaker : speakers_) {
    const double azimuth = std::abs(speaker.real.azimuth);
    if (speaker.name.ends_with("SC") && (azimuth < 5 || azimuth > 60 || std::abs(azimuth - 30) < 5))
      throw std::invalid_argument(std::string(speaker.name) +
                                  " must stand 5 to 25 or 35 to 60 degrees from the front");
  }
}

std::optional<std::size_t> GainCalculator::index_of(std::string_view name) const {
  for (std::size_t i = 0; i < speakers_.size(); ++i) {
    if (speakers_[i].name == name) return i;
  }
  return std::nullopt;
}

// 7.3.5
Vec3 GainCalculator::locked_to_speaker(Vec3 position, double max_distance, bool is_in_room,
                                       SpeakerSet excluded) const {
  constexpr double tolerance = 1e-5;
  const auto place_of = [is_in_room](const Speaker& speaker) {
    return is_in_room ? place_in_room(speaker) : vector_of(speaker.real);
  };
  Gains distances;
  distances.fill(INFINITY);
  for (std::size_t i = 0; i < speakers_.size(); ++i) {
    const Vec3 d = place_of(speakers_[i]) - position;
    if (speakers_[i].is_lfe || excluded[i] || length(d) >= max_distance + tolerance) continue;
    distances[i] =
        is_in_room ? std::sqrt(d.x * d.x / 16 + 4 * d.y * d.y + 32 * d.z * d.z) : length(d);
  }
  const auto rank = [](const Speaker& speaker) {
    const Polar p = speaker.real;
    return std::tuple(std::abs(p.elevation), p.elevation, std::abs(p.azimuth), p.azimuth);
  };
  const double least = *std::min_element(distances.begin(), distances.end());
  const Speaker* best = nullptr;
  for (std::size_t i = 0; i < speakers_.size(); ++i) {
    if (distances[i] < least + tolerance && (best == nullptr || rank(speakers_[i]) < rank(*best)))
      best = &speakers_[i];
  }
  return best != nullptr ? place_of(*best) : position;
}

Gains GainCalculator::polar_object(const ObjectParameters& object, const ScreenEdges& reference) {
  Vec3 position = vector_of(std::get<Polar>(object.place));
  if (screen_ && object.screen_ref)
    position = vector_of(scaled_to_screen(polar_of(position), reference, *screen_));
  if (screen_ && object.edge_lock != EdgeLock{})
    position = vector_of(locked_to_edge(polar_of(position), object.edge_lock, *screen_));
  if (object.lock_distance)
    position = locked_to_speaker(position, *object.lock_distance, false, {});
  const Gains gains = diverged(object.divergence.value, [&](int side) {
    if (side == 0) return extents_.pan(position, object.size);
    const Polar centre = polar_of(position);
    const Basis basis = basis_at(centre.azimuth, centre.elevation);
    const SinCos turn = sin_cos(side * object.divergence.azimuth_range);
    return extents_.pan(centre.distance * (turn.cos * basis.ahead + turn.sin * basis.right),
                        object.size);
  });
  const SpeakerSet excluded = excluded_speakers(speakers_, object.zones, false);
  return excluded.any() ? downmixed(gains, speakers_, excluded) : gains;
}

template <class Move>
Vec3 GainCalculator::moved_in_room(Vec3 place, const Move& move) const {
  Polar position = move(from_room(place));
  if (index_of("U+045")) {
    // The upper corners of this room are at 45°, where the conversion takes them for 30°.
    const double corner = through(position.elevation, {{0, 30}, {30, 20}, {90, 30}});
    position.azimuth =
        through(position.azimuth, {{-180, -180}, {-30, -corner}, {30, corner}, {180, 180}});
  }
  return to_room(position);
}

Vec3 GainCalculator::locked_in_room(Vec3 place, EdgeLock lock) const {
  if (!screen_ || lock == EdgeLock{}) return place;
  return moved_in_room(place, [&](Polar p) { return locked_to_edge(p, lock, *screen_); });
}

Gains GainCalculator::room_object(const ObjectParameters& object, const ScreenEdges& reference) {
  constexpr std::size_t most_remembered = 256;
  Vec3 place = within_room(std::get<Vec3>(object.place));
  if (screen_ && object.screen_ref)
    place = moved_in_room(place, [&](Polar p) { return scaled_to_screen(p, reference, *screen_); });
  place = locked_in_room(place, object.edge_lock);
  const SpeakerSet excluded = excluded_speakers(speakers_, object.zones, true);
  if (object.lock_distance) place = locked_to_speaker(place, *object.lock_distance, true, excluded);
  if (zoned_rooms_.size() == most_remembered) zoned_rooms_.clear();
  const RoomPanner& room =
      excluded.none()
          ? room_
          : zoned_rooms_.try_emplace(excluded.to_ulong(), speakers_, excluded).first->second;
  return diverged(object.divergence.value, [&](int side) {
    return room.pan(within_room(place + Vec3{side * object.divergence.position_range}),
                    object.size);
  });
}

SplitGains GainCalculator::object(const ObjectParameters& object,
                                  const ScreenEdges& reference_screen) {
  SplitGains split;
  if (is_plain_point(object)) {
    points_.pan(vector_of(std::get<Polar>(object.place)), split.direct);
  } else if (std::holds_alternative<Polar>(object.place)) {
    split.direct = polar_object(object, reference_screen);
  } else {
    split.direct = room_object(object, reference_screen);
  }
  if (object.gain == 1 && object.diffuse == 0) return split;
  const double direct = object.gain * std::sqrt(1 - object.diffuse);
  const double diffuse = object.gain * std::sqrt(object.diffuse);
  for (std::size_t i = 0; i < speakers_.size(); ++i) {
    split.diffuse[i] = diffuse * split.direct[i];
    split.direct[i] *= direct;
  }
  return split;
}

Gains GainCalculator::low_pass_object(const ObjectParameters& object,
                                      const ScreenEdges& reference_screen) {
  Gains shares{};
  const std::optional<std::size_t> first = index_of("LFE1");
  const std::optional<std::size_t> second = index_of("LFE2");
  if (!first) return shares;
  shares[*first] = 1;
  if (!second) return shares;

  // Each loudspeaker's gain is split by how far along it stands from the one LFE to the other.
  const Gains gains = std::holds_alternative<Polar>(object.place)
                          ? polar_object(object, reference_screen)
                          : room_object(object, reference_screen);
  const Vec3 from = vector_of(speakers_[*first].real);
  const Vec3 across = vector_of(speakers_[*second].real) - from;
  double total = 0;
  double to_second = 0;
  for (std::size_t i = 0; i < speakers_.size() && length(across) > 0; ++i) {
    const double along = dot(across, vector_of(speakers_[i].real) - from) / dot(across, across);
    total += gains[i];
    to_second += gains[i] * std::clamp(along, 0.0, 1.0);
  }
  if (total > 0) shares[*second] = to_second / total;
  shares[*first] = 1 - shares[*second];
  return shares;
}

Gains GainCalculator::hoa(const std::vector<int>& acns, std::size_t index) {
  std::vector<double>& matrix = decoders_[acns];
  if (matrix.empty()) {
    matrix = design_hoa_decoder([this](Vec3 v, std::span<double> gains) { points_.pan(v, gains); },
                                speakers_.size(), acns);
  }
  Gains gains{};
  std::copy_n(&matrix[index * speakers_.size()], speakers_.size(), gains.begin());
  return gains;
}

}  // namespace mda::ear
