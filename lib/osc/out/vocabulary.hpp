// A track's state in the words of ADM-OSC 1.0 or SpatDIF 0.3.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "osc/out/track.hpp"

namespace mda::osc {

enum class Vocabulary { adm, spatdif };

struct OutgoingMessage {
  std::string address;
  std::vector<std::variant<std::int32_t, float, std::string>> arguments;

  bool operator==(const OutgoingMessage&) const = default;
};

/// All that there is to say about the track. They are numbered from 1.
[[nodiscard]] std::vector<OutgoingMessage> messages_for(Vocabulary vocabulary, std::size_t number,
                                                        const TrackState& state);

/// A sentence for each thing in the state that those messages cannot carry.
[[nodiscard]] std::vector<std::string_view> losses_in(Vocabulary vocabulary,
                                                      const TrackState& state);

}  // namespace mda::osc
