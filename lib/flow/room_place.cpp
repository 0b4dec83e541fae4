#include "flow/room_place.hpp"

#include <boost/endian/conversion.hpp>

#include "flow/own_extensions.hpp"
#include "model/channels.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// X, Y, Z, width, depth, height, azimuth / 180, elevation / 90 and is_passing, each in 16 bits.
using RoomFields = std::array<double, 9>;
constexpr double room_field_steps = 32000;
constexpr std::size_t room_payload_size = 2 * std::tuple_size_v<RoomFields>;
/// A further 16 bits, unless they would be 0: the closed zones from the lowest bit on, and this.
constexpr unsigned rough_bit = 1U << 15;

/// Those decide its sound there, wherever it stands.
bool has_gains_for_7_1_4(const Entity& fragment) {
  const auto* object = std::get_if<Object>(&fragment.body);
  return object != nullptr &&
         std::any_of(object->channel_exceptions.begin(), object->channel_exceptions.end(),
                     [](const ChannelException& exception) {
                       return layout_called("4+7+0")->answers_to(exception.target.uri());
                     });
}

}  // namespace

RoomPlace between(const RoomPlace& from, const RoomPlace& to, double fraction) {
  if (fraction == 0) return from;
  const auto mix = [fraction](double a, double b) { return a + fraction * (b - a); };
  return {from.position + fraction * (to.position - from.position),
          {mix(from.size.width, to.size.width), mix(from.size.height, to.size.height),
           mix(from.size.depth, to.size.depth)},
          fraction > 0 && fraction < 1,
          to.closed_zones,
          to.is_rough || (from.is_rough && fraction < 1)};
}

void set_room_place(Entity& fragment, const RoomPlace& place, Arena& arena) {
  const Motion motion = motion_of(fragment);
  const RoomFields fields = {place.position.x,
                             place.position.y,
                             place.position.z,
                             place.size.width,
                             place.size.depth,
                             place.size.height,
                             within_half_turn(motion.azimuth) / 180,
                             motion.elevation / 90.0,
                             place.is_passing ? 1.0 : 0.0};
  const auto more =
      static_cast<std::uint16_t>(place.closed_zones.to_ulong() | (place.is_rough ? rough_bit : 0));
  const std::span<unsigned char> payload =
      arena.make_array<unsigned char>(room_payload_size + (more != 0 ? 2 : 0));
  if (payload.empty()) return;
  if (more != 0) boost::endian::store_big_u16(&payload[room_payload_size], more);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const double steps = std::clamp(fields[i], -1.0, 1.0) * room_field_steps;
    boost::endian::store_big_s16(&payload[2 * i],
                                 static_cast<std::int16_t>(steps + std::copysign(0.5, steps)));
  }
  fragment.extensions = with_unknown_extension(fragment.extensions,
                                               {{room_place_uri}, std::as_bytes(payload)}, arena);
}

std::optional<RoomPlace> any_room_place_of(const Entity& fragment) {
  const UnknownExtension* stored = extension_called(room_place_uri, fragment.extensions);
  if (stored == nullptr) return std::nullopt;
  const bool has_more = stored->payload.size() == room_payload_size + 2;
  if (!has_more && stored->payload.size() != room_payload_size) return std::nullopt;
  const auto* bytes = reinterpret_cast<const unsigned char*>(stored->payload.data());
  RoomFields fields{};
  for (std::size_t i = 0; i < fields.size(); ++i)
    fields[i] =
        std::clamp(boost::endian::load_big_s16(bytes + 2 * i) / room_field_steps, -1.0, 1.0);
  const unsigned more = has_more ? boost::endian::load_big_u16(bytes + room_payload_size) : 0;
  constexpr double half_a_degree = 0.009;
  const Motion motion = motion_of(fragment);
  const Vec3 moved =
      direction(motion.azimuth, motion.elevation) - direction(180 * fields[6], 90 * fields[7]);
  if (length(moved) > half_a_degree && !has_gains_for_7_1_4(fragment)) return std::nullopt;
  return RoomPlace{
      {fields[0], fields[1], fields[2]},
      {.width = std::abs(fields[3]), .height = std::abs(fields[5]), .depth = std::abs(fields[4])},
      fields[8] != 0,
      more,
      (more & rough_bit) != 0};
}

std::optional<RoomPlace> room_place_of(const Entity& fragment) {
  const std::optional<RoomPlace> place = any_room_place_of(fragment);
  return place && !place->is_rough ? place : std::nullopt;
}

}  // namespace mda
