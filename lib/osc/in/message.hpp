// OSC 1.0 packets as messages. liblo reads and writes each message; it has no call that takes a
// bundle apart outside its own server.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace mda::osc {

using WallTime = std::chrono::system_clock::time_point;

/// True and false are 1 and 0. A blob, a nil and the like are `monostate`.
using Argument = std::variant<std::monostate, std::int32_t, float, double, std::string>;

struct Message {
  std::string address;
  std::vector<Argument> arguments;
  std::optional<WallTime> time;  ///< Of its bundle, unless that is "immediately".
};

/// Nothing unless the argument is a number.
[[nodiscard]] std::optional<double> number_in(const Argument& argument);
/// As a SpatDIF file would have them, with blanks between.
[[nodiscard]] std::string text_of(const std::vector<Argument>& arguments);

/// Nothing if any part of the packet is malformed, since a bundle acts whole or not at all.
[[nodiscard]] std::optional<std::vector<Message>> messages_in(std::string_view packet,
                                                              WallTime now);

[[nodiscard]] std::string packet_of(const Message& message);

}  // namespace mda::osc
