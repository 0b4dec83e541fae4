#include "osc/udp.hpp"

#include <linux/sock_diag.h>
#include <netdb.h>
#include <netinet/in.h>

#include <cstring>

#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda::osc {
namespace {

const sockaddr* plain(const Endpoint& endpoint) {
  return reinterpret_cast<const sockaddr*>(&endpoint.address);
}

/// The port lies at the same place in the addresses of both families.
constexpr std::size_t port_offset = offsetof(sockaddr_in, sin_port);
static_assert(port_offset == offsetof(sockaddr_in6, sin6_port));

std::string host_of(const Endpoint& endpoint) {
  char host[NI_MAXHOST] = {};
  getnameinfo(plain(endpoint), endpoint.size, host, sizeof host, nullptr, 0, NI_NUMERICHOST);
  return host;
}

}  // namespace

Endpoint Endpoint::with_port(std::uint16_t port) const {
  Endpoint other = *this;
  const std::uint16_t wire = htons(port);
  std::memcpy(reinterpret_cast<char*>(&other.address) + port_offset, &wire, sizeof wire);
  return other;
}

std::uint16_t Endpoint::port() const {
  std::uint16_t wire = 0;
  std::memcpy(&wire, reinterpret_cast<const char*>(&address) + port_offset, sizeof wire);
  return ntohs(wire);
}

bool Endpoint::is_loopback() const {
  const std::string host = host_of(*this);
  return host.starts_with("127.") || host == "::1";
}

std::string Endpoint::name() const {
  const std::string host = host_of(*this);
  return fmt::format("{}:{}", address.ss_family == AF_INET6 ? "[" + host + "]" : host, port());
}

Endpoint endpoint_called(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  std::string host = colon != std::string::npos ? text.substr(0, colon) : "";
  const std::optional<std::uint64_t> port = parse_unsigned(text.substr(colon + 1));
  if (!port || *port > UINT16_MAX)
    bad_usage(shown(text) + " is not a port from 0 to 65535, or an address like 192.0.2.7:4001");
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  // Most OSC programs speak only IPv4.
  if (host.empty() || host == "localhost") host = "127.0.0.1";

  addrinfo wanted{};
  wanted.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &wanted, &found); error != 0)
    bad_usage(fmt::format("cannot find the host {}: {}", shown(host), gai_strerror(error)));
  const addrinfo* chosen = found;
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    if (each->ai_family == AF_INET && chosen->ai_family != AF_INET) chosen = each;
  }
  Endpoint endpoint{.size = chosen->ai_addrlen};
  std::memcpy(&endpoint.address, chosen->ai_addr, chosen->ai_addrlen);
  freeaddrinfo(found);
  return endpoint.with_port(static_cast<std::uint16_t>(*port));
}

UdpSocket::UdpSocket(const Endpoint& like)
    : descriptor_(socket(like.address.ss_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
  if (descriptor_.get() < 0) fail_io(like.name(), "open a socket");
}

UdpSocket UdpSocket::listening_on(const Endpoint& own) {
  UdpSocket listening(own);
  // Room for a console's whole state in one burst. The system may give less.
  constexpr int buffer_size = 4 << 20;
  setsockopt(listening.descriptor(), SOL_SOCKET, SO_RCVBUF, &buffer_size, sizeof buffer_size);
  if (bind(listening.descriptor(), plain(own), own.size) != 0) fail_io(own.name(), "listen");
  return listening;
}

UdpSocket UdpSocket::for_sending_to(const Endpoint& other) {
  return UdpSocket(other);
}

Endpoint UdpSocket::own_endpoint() const {
  Endpoint own{.size = sizeof own.address};
  getsockname(descriptor(), reinterpret_cast<sockaddr*>(&own.address), &own.size);
  return own;
}

std::optional<Datagram> UdpSocket::receive(std::span<char> buffer) const {
  Endpoint sender{.size = sizeof sender.address};
  const ssize_t size = recvfrom(descriptor(), buffer.data(), buffer.size(), 0,
                                reinterpret_cast<sockaddr*>(&sender.address), &sender.size);
  if (size < 0) return std::nullopt;
  return Datagram{static_cast<std::size_t>(size), sender};
}

std::uint32_t UdpSocket::dropped() const {
  std::uint32_t counts[SK_MEMINFO_VARS] = {};
  socklen_t size = sizeof counts;
  getsockopt(descriptor(), SOL_SOCKET, SO_MEMINFO, counts, &size);
  return counts[SK_MEMINFO_DROPS];
}

bool UdpSocket::send(std::string_view packet, const Endpoint& to) const {
  return sendto(descriptor(), packet.data(), packet.size(), 0, plain(to), to.size) >= 0;
}

}  // namespace mda::osc
