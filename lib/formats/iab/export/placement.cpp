#include "formats/iab/export/placement.hpp"

#include <algorithm>

#include "formats/iab/syntax/cube.hpp"

namespace mda::iab {
namespace {

constexpr std::uint16_t unity_zone_code = 1023;
constexpr std::uint8_t full_decorrelation_code = 255;

std::uint16_t code_for(double fraction, double steps) {
  return static_cast<std::uint16_t>(std::lround(std::clamp(fraction, 0.0, 1.0) * steps));
}

/// X, Y, Z and the three widths.
std::array<std::uint16_t, 6> codes_of(const Placement& placement) {
  const auto across = [](double value) {
    return static_cast<std::uint16_t>(32767 + code_for((value + 1) / 2, 32768));
  };
  return {across(placement.position.x),          across(-placement.position.y),
          code_for(placement.position.z, 65535), code_for(placement.widths.x, 4095),
          code_for(placement.widths.y, 4095),    code_for(placement.widths.z, 4095)};
}

syntax::Gain zone_gain_for(std::uint16_t code) {
  if (code == 0) return {0};
  if (code == unity_zone_code) return {1};
  return {syntax::constant::coded, code};
}

syntax::Decorrelation decorrelation_for(std::uint8_t code) {
  if (code == 0) return {0};
  if (code == full_decorrelation_code) return {1};
  return {syntax::constant::coded, code};
}

}  // namespace

Placement placement_for(const Pose& pose) {
  const double width = width_for({static_cast<float>(std::max(pose.aperture, pose.divergence))});
  return {to_cube({direction(pose.azimuth, std::max(pose.elevation, 0.0))}), {width, width, width}};
}

Placement placement_for(const RoomPlace& place) {
  Placement placement{place.position, {place.size.width, place.size.depth, place.size.height}};
  placement.position.z = std::max(place.position.z, 0.0);
  if (place.closed_zones.none()) return placement;
  auto& zones = placement.zones.emplace();
  for (std::size_t i = 0; i < zones.size(); ++i)
    zones[i] = place.closed_zones[i] ? 0 : unity_zone_code;
  return placement;
}

Pose pose_for(const Placement& placement) {
  const Vec3 towards = to_sphere(placement.position).direction;
  return {azimuth_of(towards), elevation_of(towards), aperture_for(placement.widths.mean()).value};
}

Placement between(const Placement& from, const Placement& to, double fraction) {
  const auto mix = [fraction](double a, double b) { return a + fraction * (b - a); };
  Placement result = to;
  result.position = from.position + fraction * (to.position - from.position);
  result.widths = {mix(from.widths.x, to.widths.x), mix(from.widths.y, to.widths.y),
                   mix(from.widths.z, to.widths.z)};
  return result;
}

void restore(const syntax::Pan& kept, Placement& placement) {
  placement.snap = kept.snap;
  placement.decorrelation =
      static_cast<std::uint8_t>(code_for(share_of(kept.decorrelation), full_decorrelation_code));
  if (!kept.zones) return;
  std::ranges::transform(
      kept.zones->gains, placement.zones.emplace().begin(),
      [](const syntax::Gain& gain) { return code_for(zone_amplitude_of(gain), unity_zone_code); });
}

syntax::Pan pan_for(const Placement& placement, Arena& arena) {
  const auto [x, y, z, width, depth, height] = codes_of(placement);
  syntax::Pan pan{unity_gain, x, y, z, placement.snap};
  pan.spread = {syntax::constant::fine_spread, width};
  if (depth != width || height != width)
    pan.spread = {syntax::constant::spread_by_axis, width, depth, height};
  pan.decorrelation = decorrelation_for(placement.decorrelation);
  if (placement.zones) {
    const std::span<syntax::Gain> gains = arena.make_array<syntax::Gain>(placement.zones->size());
    for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = zone_gain_for((*placement.zones)[i]);
    pan.zones = {ssl::Array<syntax::Gain>::of(gains)};
  }
  return pan;
}

bool have_same_codes(const Placement& a, const Placement& b) {
  return a.snap == b.snap && a.zones == b.zones && a.decorrelation == b.decorrelation &&
         codes_of(a) == codes_of(b);
}

}  // namespace mda::iab
