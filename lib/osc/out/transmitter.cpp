#include "osc/out/transmitter.hpp"

#include <cerrno>
#include <new>
#include <string>
#include <utility>
#include <vector>

namespace mda::osc {
namespace {

/// What IPv6's least MTU leaves after its headers, so that no network has to split a datagram.
constexpr std::size_t largest_datagram = 1232;

struct FreeOutgoing {
  void operator()(lo_message message) const { lo_message_free(message); }
};
using BuiltMessage = std::unique_ptr<std::remove_pointer_t<lo_message>, FreeOutgoing>;

/// liblo's calls to build a packet fail only for want of memory.
void require_memory(bool has_worked) {
  if (!has_worked) throw std::bad_alloc();
}

BuiltMessage built_from(const OutgoingMessage& message) {
  BuiltMessage built(lo_message_new());
  require_memory(built != nullptr);
  lo_message_incref(built.get());  // It starts with no owner, and a bundle will be another.
  for (const auto& argument : message.arguments) {
    if (const auto* whole = std::get_if<std::int32_t>(&argument))
      require_memory(lo_message_add_int32(built.get(), *whole) == 0);
    if (const auto* number = std::get_if<float>(&argument))
      require_memory(lo_message_add_float(built.get(), *number) == 0);
    if (const auto* text = std::get_if<std::string>(&argument))
      require_memory(lo_message_add_string(built.get(), text->c_str()) == 0);
  }
  return built;
}

}  // namespace

Transmitter::Transmitter(const Endpoint& receiver)
    : receiver_(receiver), socket_(UdpSocket::for_sending_to(receiver)) {
  // Only a connected socket is told that nobody is listening.
  const auto* address = reinterpret_cast<const sockaddr*>(&receiver.address);
  if (connect(socket_.descriptor(), address, receiver.size) != 0) fail_io(receiver.name(), "send");
}

void Transmitter::add(std::span<const OutgoingMessage> messages) {
  if (messages.empty()) return;
  std::vector<BuiltMessage> built;
  std::size_t size = 0;
  for (const OutgoingMessage& message : messages) {
    built.push_back(built_from(message));
    size += sizeof(std::int32_t) + lo_message_length(built.back().get(), message.address.c_str());
  }
  if (bundle_ && lo_bundle_length(bundle_.get()) + size > largest_datagram) send_bundle();
  // Many receivers ignore time tags, and the others would need a clock that agrees with ours.
  constexpr lo_timetag at_once = {0, 1};
  if (!bundle_) bundle_.reset(lo_bundle_new(at_once));
  require_memory(bundle_ != nullptr);
  for (std::size_t i = 0; i < messages.size(); ++i) {
    require_memory(
        lo_bundle_add_message(bundle_.get(), messages[i].address.c_str(), built[i].get()) == 0);
  }
  message_count_ += messages.size();
}

void Transmitter::send_bundle() {
  std::string packet(lo_bundle_length(bundle_.get()), '\0');
  require_memory(lo_bundle_serialise(bundle_.get(), packet.data(), nullptr) != nullptr);
  bundle_.reset();
  if (socket_.send(packet, receiver_)) return;
  error_ = errno;
  // The refusal of an earlier datagram is reported in place of sending this one.
  if (error_ == ECONNREFUSED) socket_.send(packet, receiver_);
}

int Transmitter::flush() {
  if (bundle_) send_bundle();
  int refusal = 0;
  socklen_t size = sizeof refusal;
  getsockopt(socket_.descriptor(), SOL_SOCKET, SO_ERROR, &refusal, &size);
  const int error = std::exchange(error_, 0);
  return refusal != 0 ? refusal : error;
}

}  // namespace mda::osc
