// Gives every frame to each of several meters, on one thread or several.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <vector>

#include "bits/arena.hpp"
#include "flow/frames.hpp"
#include "support/pipeline.hpp"

namespace mda {

/// Frames gather in batches. While the caller reads one, the other threads take the batch before
/// it, a meter at a time. A meter gets the same frames in the same order however many threads
/// there are, so its result cannot depend on that.
class FrameFanOut {
 public:
  using Meter = std::function<void(const Frame&)>;

  /// The meters that take longest should come first.
  FrameFanOut(std::vector<Meter> meters, unsigned threads);

  /// Audio that lies in the lease's memory is not copied.
  void add(const Frame& frame, const AudioLease& lease);
  /// Waits until every meter has had every frame.
  void finish();

 private:
  struct Batch {
    Arena arena;
    std::vector<Frame> frames;
    std::vector<AudioLease> leases;
    std::size_t samples = 0;
  };

  void submit();
  void run_meters();

  std::vector<Meter> meters_;
  unsigned threads_;
  std::array<Batch, 2> batches_;
  std::size_t filling_ = 0;
  std::atomic<std::size_t> next_meter_ = 0;
  Pipeline pipeline_;
};

}  // namespace mda
