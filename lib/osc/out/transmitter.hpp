// Packs messages into OSC bundles, and sends them over UDP.
#pragma once

#include <lo/lo.h>

#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>

#include "osc/out/vocabulary.hpp"
#include "osc/udp.hpp"

namespace mda::osc {

class Transmitter {
 public:
  /// Throws if there is no way to reach the receiver.
  explicit Transmitter(const Endpoint& receiver);

  /// These stay in one datagram, so that an object never takes half of an update.
  void add(std::span<const OutgoingMessage> messages);
  /// Returns the errno of the latest datagram that failed since the last call, or 0.
  [[nodiscard]] int flush();

  [[nodiscard]] const Endpoint& receiver() const { return receiver_; }
  [[nodiscard]] std::uint64_t message_count() const { return message_count_; }

 private:
  struct FreeBundle {
    void operator()(lo_bundle bundle) const { lo_bundle_free_recursive(bundle); }
  };

  void send_bundle();

  Endpoint receiver_;
  UdpSocket socket_;
  std::unique_ptr<std::remove_pointer_t<lo_bundle>, FreeBundle> bundle_;
  std::uint64_t message_count_ = 0;
  int error_ = 0;
};

}  // namespace mda::osc
