#include "flow/exceptions.hpp"

#include <algorithm>

#include "flow/room_place.hpp"
#include "model/channels.hpp"
#include "model/edit.hpp"

namespace mda {

bool is_silent_somewhere(const Object& object) {
  return std::ranges::any_of(object.channel_exceptions, [](const ChannelException& exception) {
    return exception.gains.empty();
  });
}

bool is_silent_by_default(const Object& object) {
  return std::ranges::any_of(object.channel_exceptions, [](const ChannelException& exception) {
    return exception.target.is_null() && exception.gains.empty();
  });
}

bool is_top_pair(const Object& object, const ChannelException& exception) {
  const List<ChannelGain> gains = exception.gains;
  if (gains.size() != 2 || gains[0].gain != gains[1].gain) return false;
  const Channel* routed = routed_channel(object);
  if (routed == nullptr || (routed->short_name != "Lts" && routed->short_name != "Rts"))
    return false;
  const bool is_left = routed->short_name == "Lts";
  return channel_called(is_left ? "Ltf" : "Rtf")->answers_to(gains[0].channel.uri()) &&
         channel_called(is_left ? "Ltr" : "Rtr")->answers_to(gains[1].channel.uri());
}

bool has_telling_exception(const Entity& entity, bool is_in_bed) {
  const auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return false;
  const auto tells = [&](const ChannelException& exception) {
    return !is_in_bed || !(exception.target.is_null() || is_top_pair(*object, exception));
  };
  if (object->position_exceptions.empty() &&
      std::ranges::none_of(object->channel_exceptions, tells))
    return false;
  const std::optional<RoomPlace> place = room_place_of(entity);
  return !place ||
         (!place->is_passing && extension_called(iab_pan_uri, entity.extensions) != nullptr);
}

}  // namespace mda
