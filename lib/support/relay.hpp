// Has a second thread do the middle one of three steps, each of which must go in order.
#pragma once

#include <utility>

#include "support/pipeline.hpp"

namespace mda {

/// The caller owns a ring of slot_count() tasks. It fills the one that free_slot() names, and
/// submits it. `work` is then called on it by either thread, and later `take_back` by the caller's.
/// Declare it after all that the steps use.
class Relay {
 public:
  Relay(unsigned threads, Pipeline::Step work, Pipeline::Step take_back)
      : take_back_(std::move(take_back)),
        pipeline_(threads > 1 ? 2 : 1, [](std::size_t /*slot*/) {}, std::move(work)) {}

  [[nodiscard]] std::size_t slot_count() const { return pipeline_.slot_count(); }

  [[nodiscard]] std::size_t free_slot() {
    const std::size_t slot = pipeline_.free_slot();
    if (submitted_ - taken_back_ == slot_count()) take_back_(taken_back_++ % slot_count());
    return slot;
  }

  void submit() {
    pipeline_.submit();
    ++submitted_;
  }

  /// Takes back all that is left.
  void finish() {
    pipeline_.finish();
    while (taken_back_ != submitted_) take_back_(taken_back_++ % slot_count());
  }

 private:
  Pipeline::Step take_back_;
  std::uint64_t submitted_ = 0;
  std::uint64_t taken_back_ = 0;
  Pipeline pipeline_;
};

}  // namespace mda
