#include "osc/in/receiver.hpp"

#include <poll.h>

namespace mda::osc {

using namespace std::chrono_literals;

Receiver::Receiver(const UdpSocket& socket, std::uint16_t reply_port, Desk& desk, Backlog& backlog)
    : socket_(socket), reply_port_(reply_port), desk_(desk), buffer_(UINT16_MAX + 1) {
  backlog.close();
  if (backlog.dropped != 0) {
    desk.tally().add(Trouble::lost, "before the audio",
                     "so many packets came that the oldest were dropped", backlog.dropped);
  }
  for (; !backlog.packets.empty(); backlog.packets.pop_front()) {
    const Backlog::Packet& packet = backlog.packets.front();
    answer(desk.take(packet.bytes, std::chrono::system_clock::now()), packet.sender);
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { listen(stop); });
}

void Receiver::listen(const std::stop_token& stop) noexcept {
  constexpr int patience_ms = 20;
  while (!stop.stop_requested()) {
    pollfd waiting{socket_.descriptor(), POLLIN, 0};
    if (poll(&waiting, 1, patience_ms) <= 0) continue;
    audio_waits_.wait(true);  // A mutex is not fair.
    std::unique_lock lock(mutex_);
    const Steady::time_point start = Steady::now();
    try {
      serve_one();
    } catch (...) {
      failure_ = std::current_exception();
      return;
    }
    lock.unlock();
    // Costly packets get at most half of the time, which lets the audio catch up after each.
    if (const Steady::duration spent = Steady::now() - start; spent > 1ms)
      std::this_thread::sleep_for(spent);
  }
}

void Receiver::with_desk(const std::function<void()>& work) {
  audio_waits_ = true;
  const std::lock_guard lock(mutex_);
  audio_waits_ = false;
  audio_waits_.notify_one();
  if (failure_) std::rethrow_exception(failure_);
  // The audio may come faster than the other thread wakes. In a flood it must not wait for the end.
  const Steady::time_point start = Steady::now();
  while (start >= flooded_until_ && serve_one()) {
    if (Steady::now() > start + 5ms) flooded_until_ = start + 1s;
  }
  work();
}

bool Receiver::serve_one() {
  const std::optional<Datagram> datagram = socket_.receive(buffer_);
  if (!datagram) return false;
  answer(desk_.take({buffer_.data(), datagram->size}, std::chrono::system_clock::now()),
         datagram->sender);
  return true;
}

void Receiver::answer(const std::vector<Message>& answers, const Endpoint& sender) {
  // A sender's address can be forged, so answers must not become a flood at someone else.
  constexpr std::size_t most_a_second = 4000;
  if (answers.empty()) return;
  if (Steady::now() > answers_counted_since_ + 1s) {
    answers_counted_since_ = Steady::now();
    answer_count_ = 0;
  }
  const Endpoint to = reply_port_ != 0 ? sender.with_port(reply_port_) : sender;
  for (const Message& message : answers) {
    if (++answer_count_ > most_a_second || !socket_.send(packet_of(message), to))
      desk_.tally().add(Trouble::too_many, "a query", "its answer could not be sent");
  }
}

}  // namespace mda::osc
