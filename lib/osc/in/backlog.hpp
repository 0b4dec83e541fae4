// Packets that come before the audio has said how many channels there are. A socket that overflows
// keeps the oldest, and a console's newest values are the ones that matter.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <thread>

#include "osc/udp.hpp"

namespace mda::osc {

class Backlog {
 public:
  struct Packet {
    std::string bytes;
    Endpoint sender;
  };

  /// Reads from the socket until close().
  explicit Backlog(const UdpSocket& socket);
  void close();

  // Only after close().
  std::deque<Packet> packets;
  std::uint64_t dropped = 0;

 private:
  void collect(const UdpSocket& socket, const std::stop_token& stop) noexcept;

  std::jthread thread_;
};

}  // namespace mda::osc
