#include "live/frame_queue.hpp"

#include <algorithm>
#include <cstring>
#include <new>

namespace mda {
namespace {

std::size_t room_for(std::size_t frame_size) {
  constexpr std::size_t alignment = alignof(FrameQueue::Entry);
  return sizeof(FrameQueue::Entry) + (frame_size + alignment - 1) / alignment * alignment;
}

}  // namespace

FrameQueue::FrameQueue(std::size_t capacity, bool preallocate) : memory_(capacity, preallocate) {
  if (!memory_.reserve(capacity, 0)) throw std::bad_alloc();
}

bool FrameQueue::push(Entry entry, Bytes frame) noexcept {
  const std::size_t room = room_for(frame.size());
  const bool wraps = wrapped_end_ != 0 || room > memory_.capacity() - end_;
  if (wraps && room > begin_ - wrapped_end_) return false;
  std::size_t& end = wraps ? wrapped_end_ : end_;
  entry.size = frame.size();
  new (memory_.data() + end) Entry(entry);
  std::memcpy(memory_.data() + end + sizeof(Entry), frame.data(), frame.size());
  end += room;
  ++count_;
  samples_ += entry.wait + entry.duration;
  return true;
}

void FrameQueue::pop() noexcept {
  samples_ -= front().wait + front().duration;
  begin_ += room_for(front().size);
  --count_;
  if (begin_ != end_) return;
  begin_ = 0;
  end_ = wrapped_end_;
  wrapped_end_ = 0;
}

void FrameQueue::keep_first(std::size_t count) noexcept {
  if (count == 0) return clear();
  std::size_t place = begin_;
  bool has_wrapped = false;
  samples_ = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (!has_wrapped && place == end_) {
      has_wrapped = true;
      place = 0;
    }
    const Entry& entry = *std::launder(reinterpret_cast<const Entry*>(memory_.data() + place));
    samples_ += entry.wait + entry.duration;
    place += room_for(entry.size);
  }
  count_ = count;
  wrapped_end_ = has_wrapped ? place : 0;
  if (!has_wrapped) end_ = place;
}

void FrameQueue::clear() noexcept {
  begin_ = end_ = wrapped_end_ = count_ = 0;
  samples_ = 0;
}

const FrameQueue::Entry& FrameQueue::front() const {
  return *std::launder(reinterpret_cast<const Entry*>(memory_.data() + begin_));
}

Bytes FrameQueue::front_bytes() const {
  return {memory_.data() + begin_ + sizeof(Entry), front().size};
}

std::uint64_t FrameQueue::take_wait(std::uint64_t samples) noexcept {
  Entry& entry = *std::launder(reinterpret_cast<Entry*>(memory_.data() + begin_));
  const std::uint64_t taken = std::min(samples, entry.wait);
  entry.wait -= taken;
  samples_ -= taken;
  return taken;
}

}  // namespace mda
