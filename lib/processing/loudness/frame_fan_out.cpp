#include "processing/loudness/frame_fan_out.hpp"

#include <algorithm>

#include "model/copy.hpp"

namespace mda {

FrameFanOut::FrameFanOut(std::vector<Meter> meters, unsigned threads)
    : meters_(std::move(meters)),
      threads_(std::min(threads, static_cast<unsigned>(meters_.size() + 1))),
      pipeline_(
          threads_, [this](std::size_t /*slot*/) { run_meters(); }, [](std::size_t /*slot*/) {}) {}

void FrameFanOut::add(const Frame& frame, const AudioLease& lease) {
  if (threads_ == 1) {
    for (const Meter& meter : meters_) meter(frame);
    return;
  }
  // Long enough that threads seldom wait, and short enough to stay in the processor's cache.
  constexpr std::size_t samples_in_a_batch = 8192;
  constexpr std::size_t most_frames = 64;
  Batch& batch = batches_[filling_];
  batch.frames.push_back(deep_copy(frame, batch.arena, lease.memory));
  if (batch.arena.exhausted()) throw std::bad_alloc();
  batch.leases.push_back(lease);
  batch.samples += frame.duration;
  if (batch.samples >= samples_in_a_batch || batch.frames.size() == most_frames) submit();
}

void FrameFanOut::submit() {
  pipeline_.finish();
  filling_ = 1 - filling_;
  next_meter_ = 0;
  for (unsigned i = 0; i < threads_; ++i) pipeline_.submit();
  Batch& spent = batches_[filling_];
  spent.arena.reset();
  spent.frames.clear();
  spent.leases.clear();
  spent.samples = 0;
}

void FrameFanOut::run_meters() {
  for (std::size_t i = next_meter_++; i < meters_.size(); i = next_meter_++) {
    for (const Frame& frame : batches_[1 - filling_].frames) meters_[i](frame);
  }
}

void FrameFanOut::finish() {
  if (!batches_[filling_].frames.empty()) submit();
  pipeline_.finish();
}

}  // namespace mda
