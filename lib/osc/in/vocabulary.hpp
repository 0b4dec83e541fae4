// What ADM-OSC and SpatDIF share: a message being handled, and the strips that it can reach.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "osc/in/message.hpp"
#include "osc/in/pattern.hpp"
#include "osc/in/strip.hpp"
#include "osc/in/tally.hpp"

namespace mda::osc {

struct Delivery {
  const Message& message;
  std::uint64_t now = 0;  ///< The first sample that is not encoded yet.
  Due due;
  std::span<Strip> strips;
  Tally& tally;
  /// What is left of the work that one packet may cause, so that none holds up the audio.
  std::size_t& allowance;
  std::vector<Message>& answers;

  void complain(Trouble trouble, std::string_view cause) const {
    tally.add(trouble, message.address, cause);
  }

  [[nodiscard]] bool can_afford(std::size_t work) const {
    allowance -= std::min(work, allowance);
    return allowance != 0;
  }

  /// The indices of the strips whose numbers match.
  [[nodiscard]] std::vector<std::size_t> numbered(std::string_view word) const {
    const Pattern pattern(word);
    std::vector<std::size_t> found;
    if (!pattern.is_wild()) {
      const std::uint64_t number = parse_unsigned(word).value_or(0);
      if (number >= 1 && number <= strips.size()) found.push_back(number - 1);
    }
    for (std::size_t i = 0; pattern.is_wild() && i < strips.size(); ++i) {
      if (can_afford(pattern.cost()) && pattern.matches(std::to_string(i + 1))) found.push_back(i);
    }
    return found;
  }

  void command(Strip& strip, const Command& command) const {
    if (can_afford(1) && !strip.take(command, due, now))
      complain(Trouble::too_many, "too many changes are waiting, so the latest was dropped");
  }
};

inline constexpr std::string_view cannot_move =
    "a bed's channel, an LFE or an Ambisonics channel cannot be moved";

}  // namespace mda::osc
