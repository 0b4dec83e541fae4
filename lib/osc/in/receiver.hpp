// Serves a Desk from a socket, on a thread of its own, so that queries are answered even while the
// audio stalls. The audio always goes first.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "osc/in/backlog.hpp"
#include "osc/in/desk.hpp"
#include "osc/udp.hpp"

namespace mda::osc {

class Receiver {
 public:
  /// Answers go to the sender's `reply_port`, or with 0 to the port that it sent from.
  Receiver(const UdpSocket& socket, std::uint16_t reply_port, Desk& desk, Backlog& backlog);

  /// Calls `work` with the desk to itself, after the packets that are already waiting.
  void with_desk(const std::function<void()>& work);

 private:
  using Steady = std::chrono::steady_clock;

  void listen(const std::stop_token& stop) noexcept;
  /// False if no packet was waiting.
  bool serve_one();
  void answer(const std::vector<Message>& answers, const Endpoint& sender);

  const UdpSocket& socket_;
  std::uint16_t reply_port_;
  Desk& desk_;
  std::vector<char> buffer_;
  Steady::time_point flooded_until_;
  Steady::time_point answers_counted_since_;
  std::size_t answer_count_ = 0;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::atomic<bool> audio_waits_ = false;
  std::jthread thread_;
};

}  // namespace mda::osc
