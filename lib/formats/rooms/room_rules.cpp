#include "formats/rooms/room_rules.hpp"

#include <algorithm>

#include "model/channels.hpp"
#include "render/hull.hpp"

namespace mda {
namespace {

bool have_one_name(const Loudspeaker& a, const Loudspeaker& b) {
  if (a.uri.empty() || b.uri.empty()) return false;
  const auto names_both = [&](const Channel& channel) {
    return channel.is_named_by(a.uri) && channel.is_named_by(b.uri);
  };
  return same_uri(a.uri, b.uri) || std::ranges::any_of(all_channels(), names_both);
}

/// By direction, since 180 and -180 are one azimuth, and at a pole all are.
bool have_one_position(const Loudspeaker& a, const Loudspeaker& b) {
  return !a.is_lfe && !b.is_lfe && length(direction_of(a) - direction_of(b)) < 1e-4;
}

}  // namespace

void warn_of_broken_rules(const Layout& layout, std::span<const std::string> places, Log& log) {
  const std::span<const Loudspeaker> all = layout.loudspeakers;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Loudspeaker& loudspeaker = all[i];
    const std::span<const Loudspeaker> earlier = all.first(i);
    const auto warn = [&](const Loudspeaker& other, const std::string& fault) {
      log.warn(fmt::format("{}: loudspeakers {} and {} {} (5.2.3)", places[i], shown(other.name),
                           shown(loudspeaker.name), fault));
    };

    const auto namesake = std::ranges::find_if(
        earlier, [&](const Loudspeaker& other) { return have_one_name(other, loudspeaker); });
    if (namesake != earlier.end()) {
      warn(*namesake, "have the same name, " + shown(loudspeaker.uri) +
                          ", so a channel of that name reaches only one of them");
    }

    // Where patches are listed, they say which of the two plays. Cinemas' arrays rely on that.
    const auto neighbour = std::ranges::find_if(
        earlier, [&](const Loudspeaker& other) { return have_one_position(other, loudspeaker); });
    if (neighbour != earlier.end() && layout.patches.empty())
      warn(*neighbour, "are in the same position, so panning cannot tell them apart");

    for (const Loudspeaker::Feed& feed : loudspeaker.feeds) {
      const Loudspeaker& target = all[feed.loudspeaker];
      if (target.channel || feed.gain == 0 || feed.loudspeaker == i) continue;
      log.warn(fmt::format(
          "{}: virtual loudspeaker {} feeds {}, which is virtual too; it should feed only physical "
          "ones (5.2.3)",
          places[i], shown(loudspeaker.name), shown(target.name)));
    }
  }
}

}  // namespace mda
