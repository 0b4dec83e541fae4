#include "osc/in/backlog.hpp"

#include <poll.h>

#include <vector>

namespace mda::osc {

Backlog::Backlog(const UdpSocket& socket)
    : thread_([this, &socket](const std::stop_token& stop) { collect(socket, stop); }) {}

void Backlog::close() {
  thread_.request_stop();
  if (thread_.joinable()) thread_.join();
}

void Backlog::collect(const UdpSocket& socket, const std::stop_token& stop) noexcept {
  constexpr std::size_t most_bytes = 8 << 20;
  constexpr int patience_ms = 5;
  std::vector<char> buffer(UINT16_MAX + 1);
  std::size_t held = 0;
  while (!stop.stop_requested()) {
    pollfd waiting{socket.descriptor(), POLLIN, 0};
    const std::optional<Datagram> datagram =
        poll(&waiting, 1, patience_ms) > 0 ? socket.receive(buffer) : std::nullopt;
    if (!datagram) continue;
    packets.push_back({{buffer.data(), datagram->size}, datagram->sender});
    for (held += sizeof(Packet) + datagram->size; held > most_bytes; ++dropped) {
      held -= sizeof(Packet) + packets.front().bytes.size();
      packets.pop_front();
    }
  }
}

}  // namespace mda::osc
