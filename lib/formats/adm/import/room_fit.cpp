#include "formats/adm/import/room_fit.hpp"

#include <numeric>

#include "formats/adm/document/mapping.hpp"
#include "model/wire_codes.hpp"
#include "render/ear/conversion.hpp"
#include "render/object_gains.hpp"

namespace mda::adm {
namespace {

/// VBAP gives these gains back for this direction, if they are those of one patch.
Vec3 heard_direction(const ear::Gains& gains, const EarLayout& layout) {
  Vec3 sum;
  for (std::size_t i = 0; i < layout.directions.size(); ++i)
    sum = sum + gains[i] * layout.directions[i];
  return sum;
}

template <class Code>
float as_stored(double degrees) {
  return Code::nearest({static_cast<float>(degrees)}).value_or(Code{}).value().value;
}

bool is_near_enough(const VbapGains& heard, const ear::Gains& wanted, double level,
                    const EarLayout& layout) {
  const double tolerance = (layout.is_less_usual ? 0.1 : 0.01) * level;
  for (std::size_t i = 0; i < layout.speakers.size(); ++i) {
    if (!(std::abs(heard[i] * level - wanted[i]) <= tolerance)) return false;
  }
  return true;
}

}  // namespace

EarLayout::EarLayout(Layout given, bool less_usual)
    : layout(std::move(given)),
      calculator(layout),
      room(layout, RenderSettings{}),
      is_less_usual(less_usual) {
  for (const ear::Speaker& speaker : speakers)
    directions.push_back(ear::vector_of(speaker.nominal));
}

double norm_of(const ear::Gains& gains) {
  return std::sqrt(std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0));
}

Motion motion_in_room(const ear::ObjectParameters& object, EarLayout& home) {
  const Vec3 place = ear::within_room(std::get<Vec3>(object.place));
  const Vec3 heard = heard_direction(home.calculator.object({place}).direct, home);
  const double inwardness = 1 - std::max(std::abs(place.x), std::abs(place.y));

  // The size is taken as it would be on the wall, since the distance rule would lift a source at
  // ear height overhead. Instead it spreads round the listener, at its own height.
  const ear::Polar polar = ear::from_room(place);
  ear::ObjectParameters on_wall = object;
  on_wall.place = ear::to_room({polar.azimuth, polar.elevation, 1});
  Motion motion = motion_for(on_wall);
  if (!can_snap(object)) {
    motion.divergence =
        static_cast<float>(std::min(motion.divergence + 180 * std::pow(inwardness, 1.5), 180.0));
  }
  // The top of a wall is at 30°, and only the middle of the ceiling is right overhead.
  const double rise = std::max(place.z, 0.0);
  motion.elevation = static_cast<float>(30 * place.z + 60 * inwardness * std::pow(rise, 4));
  motion.azimuth = std::hypot(heard.x, heard.y) > 1e-9 ? static_cast<float>(azimuth_of(heard)) : 0;
  motion.radius = static_cast<float>(std::min(polar.distance, 2.0));
  return motion;
}

VbapGains vbap_gains(const Object& object, std::optional<float> snap, const EarLayout& layout) {
  const std::size_t lanes = layout.room.routing.lane_count();
  VbapGains gains{};
  FindingFilter unheard(nullptr);
  // One step of an angle can take a virtual source into a small extent.
  const Pose exact = pose_of(object);
  const Pose pose{as_stored<AzimuthCode>(exact.azimuth), as_stored<ElevationCode>(exact.elevation),
                  as_stored<ExtentCode>(exact.aperture), as_stored<ExtentCode>(exact.divergence),
                  exact.radius};
  object_gains(object, pose, snap, layout.room, unheard,
               std::span(gains).first(padded_size(lanes)));
  return gains;
}

Correction correction_for(const Object& object, std::optional<float> snap, const ear::Gains& wanted,
                          const EarLayout& layout) {
  const double level = norm_of(wanted);
  if (level == 0 || is_near_enough(vbap_gains(object, snap, layout), wanted, level, layout))
    return Correction::none;
  // An exception moves the fragment but leaves its extent, and a patch has three loudspeakers.
  const auto sounding = std::count_if(wanted.begin(), wanted.end(), [](double g) { return g > 0; });
  if (sounding > 3 || object.aperture) return Correction::channel_exception;
  Object moved = object;
  moved.position = position_for(wanted, layout);
  moved.channel_exceptions = {};
  return is_near_enough(vbap_gains(moved, snap, layout), wanted, level, layout)
             ? Correction::position_exception
             : Correction::channel_exception;
}

bool is_short_move(const ear::Gains& from, const ear::Gains& to) {
  constexpr double longest = 0.1;
  const double level = std::min(norm_of(from), norm_of(to));
  return std::equal(from.begin(), from.end(), to.begin(), [level](double a, double b) {
    return (a != 0) == (b != 0) && std::abs(a - b) <= longest * level;
  });
}

Position position_for(const ear::Gains& wanted, const EarLayout& layout) {
  const Vec3 heard = heard_direction(wanted, layout);
  Position position{.azimuth = Degrees{as_stored<AzimuthCode>(azimuth_of(heard))}};
  if (heard.z > 1e-9) position.elevation = Degrees{as_stored<ElevationCode>(elevation_of(heard))};
  return position;
}

/// The loudest gets 0 dB, so that rounding costs least where it would be heard most.
List<ChannelGain> channel_gains_for(const ear::Gains& wanted, const EarLayout& layout,
                                    Arena& arena) {
  const std::span<const double> gains = std::span(wanted).first(layout.speakers.size());
  const double loudest = *std::max_element(gains.begin(), gains.end());
  const auto is_heard = [loudest](double gain) { return gain > 1e-4 * loudest; };
  const std::span<ChannelGain> found =
      arena.make_array<ChannelGain>(std::count_if(gains.begin(), gains.end(), is_heard));
  std::size_t count = 0;
  for (std::size_t i = 0; i < gains.size() && count < found.size(); ++i) {
    if (!is_heard(gains[i])) continue;
    constexpr float decibels_in_a_doubling = 6.0205999F;
    const Decibels level{decibels_in_a_doubling *
                         std::log2(static_cast<float>(gains[i] / loudest))};
    if (const auto code = ChannelGainCode::nearest(level))
      found[count++] = {{layout.layout.loudspeakers[i].uri}, code->value()};
  }
  return {found.data(), count};
}

}  // namespace mda::adm
