// UDP sockets. liblo's own listen on every interface, and cannot be told to keep to loopback.
#pragma once

#include <sys/socket.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "support/system.hpp"

namespace mda::osc {

struct Endpoint {
  sockaddr_storage address{};
  socklen_t size = 0;

  [[nodiscard]] Endpoint with_port(std::uint16_t port) const;
  [[nodiscard]] std::uint16_t port() const;
  [[nodiscard]] bool is_loopback() const;
  /// "127.0.0.1:4001"
  [[nodiscard]] std::string name() const;
};

/// From "PORT", which is on loopback, "HOST:PORT" or "[IPV6]:PORT". Calls bad_usage() for others.
[[nodiscard]] Endpoint endpoint_called(const std::string& text);

struct Datagram {
  std::size_t size = 0;
  Endpoint sender;
};

/// No call waits.
class UdpSocket {
 public:
  [[nodiscard]] static UdpSocket listening_on(const Endpoint& own);
  [[nodiscard]] static UdpSocket for_sending_to(const Endpoint& other);

  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  /// With the port that the system chose, if 0 was asked for.
  [[nodiscard]] Endpoint own_endpoint() const;
  /// Nothing if none is waiting.
  [[nodiscard]] std::optional<Datagram> receive(std::span<char> buffer) const;
  /// False if the system would not take it; errno then says why.
  bool send(std::string_view packet, const Endpoint& to) const;
  /// The datagrams that the system threw away because too many were waiting.
  [[nodiscard]] std::uint32_t dropped() const;

 private:
  explicit UdpSocket(const Endpoint& like);

  Descriptor descriptor_;
};

}  // namespace mda::osc
