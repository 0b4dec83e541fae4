#include "osc/out/vocabulary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/adm/document/mapping.hpp"
#include "model/text.hpp"

namespace mda::osc {
namespace {

std::string name_for_adm(std::string_view name) {
  constexpr std::size_t most_characters = 128;
  std::size_t size = 0;
  for (std::size_t i = 0; i < most_characters && size < name.size(); ++i)
    size += utf8_character_length(name.substr(size));
  return std::string(name.substr(0, size));
}

std::vector<OutgoingMessage> adm_messages(std::size_t number, const TrackState& state) {
  const std::string object = fmt::format("/adm/obj/{}/", number);
  const Motion& motion = state.motion;
  const float distance = std::min(motion.radius, 1.0F);
  // ADM spreads an object as it comes inside the room, and size_of() allows for that.
  const double width = adm::size_of({motion.aperture, motion.divergence}, distance).width;
  // Subtracting from 0 keeps straight ahead from being -0.
  return {{object + "name", {name_for_adm(state.name)}},
          {object + "aed", {0 - motion.azimuth, motion.elevation, distance}},
          {object + "w", {static_cast<float>(std::min(width / 360, 1.0))}},
          {object + "gain", {state.gain}},
          {object + "mute", {state.is_present ? 0 : 1}}};
}

std::vector<OutgoingMessage> spatdif_messages(std::size_t number, const TrackState& state) {
  const std::string source = fmt::format("/spatdif/source/{}/", number);
  // 4.3: any other descriptor would bring the source back.
  if (!state.is_present) return {{source + "present", {0}}};
  const Motion& motion = state.motion;
  // 4.4: a source has no audio until it is given media.
  std::vector<OutgoingMessage> messages = {
      {source + "present", {1}},
      {source + "position", {motion.azimuth, motion.elevation, motion.radius, std::string("aed")}},
      {source + "media/type", {std::string("live")}},
      {source + "media/channel", {static_cast<std::int32_t>(number)}},
      {source + "media/gain", {state.gain}}};
  if (state.snaps) {
    messages.push_back({"/spatdif/meta/extensions", {std::string("direct-to-one")}});
    messages.push_back({source + "direct-to-one/direct-to-one", {*state.snaps ? 1 : 0}});
  }
  return messages;
}

}  // namespace

std::vector<OutgoingMessage> messages_for(Vocabulary vocabulary, std::size_t number,
                                          const TrackState& state) {
  return vocabulary == Vocabulary::adm ? adm_messages(number, state)
                                       : spatdif_messages(number, state);
}

std::vector<std::string_view> losses_in(Vocabulary vocabulary, const TrackState& state) {
  const Motion& motion = state.motion;
  std::vector<std::string_view> losses;
  if (vocabulary == Vocabulary::spatdif) {
    if (motion.aperture != 0 || motion.divergence != 0)
      losses.emplace_back("SpatDIF has no size, so an object with a size is sent as a point");
    return losses;
  }
  if (motion.divergence != 0)
    losses.emplace_back("ADM-OSC has only a width, so a divergence is sent as part of that");
  if (motion.radius > 1) losses.emplace_back("ADM-OSC has no distance over 1, so 1 is sent");
  if (motion.radius < 1 && adm::extent_of({}, motion.radius).aperture > motion.aperture + 1)
    losses.emplace_back("at a distance under 1, ADM renderers spread an object wider than it is");
  if (state.gain > 1) losses.emplace_back("a gain is over 1, and ADM-OSC lets a receiver clamp it");
  if (state.snaps == true) losses.emplace_back("ADM-OSC has no snap, so the object is panned");
  return losses;
}

}  // namespace mda::osc
