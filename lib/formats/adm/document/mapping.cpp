#include "formats/adm/document/mapping.hpp"

#include "model/wire_codes.hpp"
#include "render/ear/conversion.hpp"
#include "render/ear/polar_extent.hpp"
#include "render/ear/zones.hpp"

namespace mda::adm {
namespace {

/// On the unit sphere. The walls reach from 35° to 114°, and the ceiling starts at 30° up.
// clang-format off
constexpr ear::Zone zone_boxes[RoomZones{}.size()] = {
    {true, {-1, 0.82, -0.499}, {-0.16, 1, 0.499}},
    {true, {-0.16, 0.82, -0.499}, {0.16, 1, 0.499}},
    {true, {0.16, 0.82, -0.499}, {1, 1, 0.499}},
    {true, {-1, -0.41, -0.499}, {0, 0.82, 0.499}},
    {true, {0, -0.41, -0.499}, {1, 0.82, 0.499}},
    {true, {-1, -1, -0.499}, {0, -0.41, 0.499}},
    {true, {0, -1, -0.499}, {1, -0.41, 0.499}},
    {true, {-1, -1, 0.4995}, {0, 1, 1}},
    {true, {0, -1, 0.4995}, {1, 1, 1}}};
// clang-format on

/// Where a rising function reaches `wanted`, or the end that comes nearest.
template <class Function>
double solved(double low, double high, double wanted, const Function& function) {
  if (function(low) >= wanted) return low;
  for (int step = 0; step < 30; ++step) {
    const double middle = (low + high) / 2;
    (function(middle) < wanted ? low : high) = middle;
  }
  return high;
}

/// Half the arc that spreads its power as far as the three sources of objectDivergence do.
double divergence_arc(const ear::ObjectParameters& object) {
  const ear::Divergence& divergence = object.divergence;
  if (divergence.value == 0) return 0;
  double range = divergence.azimuth_range;
  if (const auto* place = std::get_if<Vec3>(&object.place)) {
    const auto azimuth = [&](double side) {
      return ear::from_room(ear::within_room(*place + Vec3{side * divergence.position_range}))
          .azimuth;
    };
    range = std::abs(std::remainder(azimuth(-1) - azimuth(1), 360)) / 2;
  }
  return range * std::min(1.0, std::sqrt(6 * divergence.value / (1 + divergence.value)));
}

}  // namespace

Extent extent_of(ear::Size size, double distance) {
  const auto modified = [&](double extent) {
    if (size.depth == 0) return ear::extent_at_distance(extent, distance);
    return (ear::extent_at_distance(extent, distance + size.depth / 2) +
            ear::extent_at_distance(extent, std::max(distance - size.depth / 2, 0.0))) /
           2;
  };
  const double width = modified(size.width);
  const double height = modified(size.height);
  if (height >= width) return {(width + height) / 4};  // MDA has no upright shape.
  return {height / 2, ear::half_arc(width / 2, height / 2)};
}

ear::Size size_of(Extent extent, double distance) {
  const auto unmodified = [distance](double angle) {
    if (distance == 1) return angle;
    return solved(0, 360, angle, [&](double e) { return ear::extent_at_distance(e, distance); });
  };
  const double half_width = solved(extent.aperture, 180, extent.divergence, [&](double half) {
    return ear::half_arc(half, extent.aperture);
  });
  return {unmodified(2 * half_width), unmodified(2 * extent.aperture)};
}

float snap_of(double lock_distance) {
  if (lock_distance >= 1) return 0;
  return static_cast<float>(std::cos(3 * std::asin(lock_distance / 2)));
}

double lock_distance_of(float snap) {
  return snap <= 0 ? INFINITY : 2 * std::sin(std::acos(std::min<double>(snap, 1)) / 3);
}

Decibels level_of(double amplitude) {
  if (amplitude == 0) return silent;
  if (amplitude == 1) return {};
  const Decibels level{static_cast<float>(20 * std::log10(std::abs(amplitude)))};
  return GainCode::nearest(level).value_or(GainCode{511}).value();
}

double linear(Decibels level) {
  return level.value == 0 ? 1 : std::pow(10, level.value / 20.0);
}

std::pair<ear::Polar, ear::Size> polar_form(const ear::ObjectParameters& object) {
  if (const auto* polar = std::get_if<ear::Polar>(&object.place)) return {*polar, object.size};
  const ear::Polar polar = ear::from_room(ear::within_room(std::get<Vec3>(object.place)));
  return {polar,
          object.size == ear::Size{} ? object.size : ear::size_from_room(object.size, polar)};
}

bool can_snap(const ear::ObjectParameters& object) {
  return object.lock_distance && object.size == ear::Size{} && object.divergence.value == 0;
}

Motion motion_for(const ear::ObjectParameters& object) {
  const auto [position, size] = polar_form(object);
  const Extent extent = can_snap(object) ? Extent{} : extent_of(size, position.distance);
  const auto angle = [](double degrees) {
    return degrees < 1e-3 ? 0 : static_cast<float>(std::min(degrees, 180.0));
  };
  return {static_cast<float>(0 - within_half_turn(position.azimuth)),
          static_cast<float>(position.elevation),
          static_cast<float>(std::min(position.distance, 2.0)), angle(extent.aperture),
          angle(extent.divergence + divergence_arc(object))};
}

std::vector<ear::Zone> exclusion_of(RoomZones closed) {
  std::vector<ear::Zone> exclusion;
  for (std::size_t zone = 0; zone < closed.size(); ++zone) {
    if (closed[zone]) exclusion.push_back(zone_boxes[zone]);
  }
  return exclusion;
}

RoomZones zones_closed_by(std::span<const ear::Zone> exclusion,
                          std::span<const ear::Speaker> room) {
  const ear::SpeakerSet excluded = ear::excluded_speakers(room, exclusion, true);
  RoomZones closed;
  for (std::size_t zone = 0; zone < closed.size(); ++zone)
    closed[zone] = (ear::excluded_speakers(room, {&zone_boxes[zone], 1}, false) & ~excluded).none();
  return closed;
}

bool is_loudspeaker(const Entity& entity) {
  const auto* object = std::get_if<Object>(&entity.body);
  return std::holds_alternative<Lfe>(entity.body) ||
         (object != nullptr && routed_channel(*object) != nullptr && object->coherent != false);
}

bool is_direct_speakers_bed(const Entity& group) {
  const auto* extension = find_extension<GroupExtension>(group.extensions);
  const List<Entity> members = members_of(group);
  return extension != nullptr && extension->kind == uri::bed &&
         std::all_of(members.begin(), members.end(), is_loudspeaker);
}

bool is_at(const Motion& motion, const Channel& channel) {
  return length(direction(motion.azimuth, motion.elevation) -
                direction(channel.azimuth.value, channel.elevation.value)) <= 0.002;
}

}  // namespace mda::adm
