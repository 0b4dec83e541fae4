// What an object's rendering exceptions mean to a format or a renderer that has none.
#pragma once

#include <string_view>

#include "mda/model.hpp"

namespace mda {

/// On an object from IAB whose place in the room does not say all. formats/iab has its contents.
inline constexpr std::string_view iab_pan_uri = "urn:x-mdatools:iab";

/// Whether an exception silences it on any layout.
[[nodiscard]] bool is_silent_somewhere(const Object& object);
/// Whether an exception silences it on every layout that no other names.
[[nodiscard]] bool is_silent_by_default(const Object& object);

/// Whether it only shares a top side channel of a bed between the top front and rear of that side,
/// as any renderer of beds does.
[[nodiscard]] bool is_top_pair(const Object& object, const ChannelException& exception);

/// Whether its exceptions say more than its place in the room, or than its channel if `is_in_bed`.
[[nodiscard]] bool has_telling_exception(const Entity& entity, bool is_in_bed);

}  // namespace mda
