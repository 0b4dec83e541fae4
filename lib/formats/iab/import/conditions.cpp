#include "formats/iab/import/conditions.hpp"

#include <algorithm>
#include <vector>

#include "formats/iab/syntax/wire.hpp"

namespace mda::iab {
namespace {

bool is_always(std::optional<std::uint8_t> use_case) {
  return use_case.value_or(syntax::constant::always) == syntax::constant::always;
}

bool has_channel(const UseCase& room, const BedChannelKind& kind) {
  const std::string_view name = is_lfe_channel(kind) ? "LFE" : kind.name;
  return room.channel_names.contains(" " + std::string(name) + " ");
}

}  // namespace

Rooms rooms_of(std::optional<std::uint8_t> use_case, const Layout* played_in) {
  if (is_always(use_case)) return {};
  if (played_in != nullptr) {
    const UseCase* own = use_case_for(played_in->soundfield);
    return own != nullptr && own->code == use_case ? Rooms{} : Rooms{0};
  }
  Rooms rooms{0};
  for (std::size_t i = 0; i < use_cases().size(); ++i) {
    if (use_cases()[i].code == use_case) rooms.bits |= static_cast<std::uint16_t>(1 << i);
  }
  return rooms;
}

bool is_reserved(std::optional<std::uint8_t> use_case) {
  return rooms_of(use_case, nullptr).is_empty();
}

void confine(Object& object, Rooms rooms, const BedChannelKind* routed, Arena& arena) {
  if (rooms.is_all()) return;
  const bool is_lfe = routed != nullptr && is_lfe_channel(*routed);
  const bool plays_by_default = rooms.has_others();
  std::vector<ChannelException> channels;
  std::vector<PositionException> positions;
  const ChannelException* untargeted = nullptr;
  for (const ChannelException& exception : object.channel_exceptions) {
    if (exception.target.is_null()) {
      untargeted = &exception;
    } else if (use_case_for(exception.target.uri()) == nullptr && plays_by_default) {
      channels.push_back(exception);
    }
  }

  for (std::size_t i = 0; i < use_cases().size(); ++i) {
    const UseCase& room = use_cases()[i];
    const Label target{room.soundfield};
    const auto* own = std::ranges::find_if(object.channel_exceptions, [&](const auto& exception) {
      return use_case_for(exception.target.uri()) == &room;
    });
    // An object's exception with no target holds its gains on 7.1.4.
    const bool suits = routed != nullptr ? has_channel(room, *routed) : room.name == "7.1.4";
    if ((rooms.bits >> i & 1) == 0 || (is_lfe && !suits)) {
      if (plays_by_default) channels.push_back({target});
    } else if (own != object.channel_exceptions.end()) {
      channels.push_back(*own);
    } else if (!plays_by_default && untargeted != nullptr && suits) {
      channels.push_back({target, untargeted->gains});
    } else if (!plays_by_default) {
      positions.push_back({target, object.position.value_or(Position{})});
    }
  }
  if (is_lfe && plays_by_default) channels.push_back({{layout_called("mono")->soundfields[0]}});
  if (!plays_by_default) channels.emplace_back();
  if (plays_by_default && untargeted != nullptr) channels.push_back(*untargeted);
  const std::span<ChannelException> kept_channels = arena.copy_array(channels);
  const std::span<PositionException> kept_positions = arena.copy_array(positions);
  object.channel_exceptions = kept_channels;
  object.position_exceptions = kept_positions;
}

}  // namespace mda::iab
