#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace mda {

/// Shares a sequence of tasks among threads. Each thread in turn takes a task, with `take(thread)`,
/// which returns false at the end; does it alongside the others, with `work(thread)`; and hands it
/// in, with `deliver(thread)`, in the order of taking. A task stays on one core throughout.
template <class Take, class Work, class Deliver>
void in_turns(unsigned thread_count, const Take& take, const Work& work, const Deliver& deliver) {
  std::mutex taking;
  std::uint64_t taken = 0;
  bool has_ended = false;
  std::mutex delivering;
  std::condition_variable turn_came;
  std::uint64_t delivered = 0;
  std::exception_ptr failure;

  const auto do_one = [&](unsigned thread) {
    std::unique_lock take_lock(taking);
    if (has_ended) return false;
    has_ended = true;  // It stays so if `take` throws.
    if (!take(thread)) return false;
    has_ended = false;
    const std::uint64_t turn = taken++;
    take_lock.unlock();

    work(thread);
    std::unique_lock deliver_lock(delivering);
    turn_came.wait(deliver_lock, [&] { return delivered == turn || failure; });
    if (failure) return false;
    deliver(thread);
    ++delivered;
    turn_came.notify_all();
    return true;
  };
  const auto run = [&](unsigned thread) {
    try {
      while (do_one(thread)) {
      }
    } catch (...) {
      const std::lock_guard lock(delivering);
      if (!failure) failure = std::current_exception();
      turn_came.notify_all();
    }
  };
  {
    std::vector<std::jthread> others;
    for (unsigned thread = 1; thread < thread_count; ++thread) others.emplace_back(run, thread);
    run(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace mda
