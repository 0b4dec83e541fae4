// Shares a sequence of tasks among threads, and hands in their results in order.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace mda {

/// The caller owns a ring of slot_count() tasks. It fills the one that free_slot() names, and
/// submits it. Some thread then calls `work` on that slot, alongside others, and later `deliver`,
/// alone and in the order of submitting. The caller's thread counts as one of the threads: it takes
/// tasks itself whenever it is waiting for a slot.
///
/// What a step throws comes out of the caller's next call. Declare it after all that the steps use.
class Pipeline {
 public:
  using Step = std::function<void(std::size_t slot)>;

  Pipeline(unsigned threads, Step work, Step deliver);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  [[nodiscard]] std::size_t slot_count() const { return is_worked_.size(); }
  /// The same one until submit() is called.
  [[nodiscard]] std::size_t free_slot();
  void submit();
  /// Waits until all has been delivered.
  void finish();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void add_helper();
  void help_until(const std::function<bool()>& is_satisfied, Lock& lock);
  bool take_a_step(Lock& lock);
  void run_unlocked(const Step& step, std::size_t slot, Lock& lock);
  void help_until_fewer_than(std::size_t tasks);

  Step work_;
  Step deliver_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<bool> is_worked_;
  std::size_t helpers_wanted_;
  std::uint64_t submitted_ = 0;
  std::uint64_t started_ = 0;
  std::uint64_t delivered_ = 0;
  bool is_delivering_ = false;
  bool is_stopping_ = false;
  std::exception_ptr failure_;
  std::vector<std::jthread> helpers_;
};

}  // namespace mda
