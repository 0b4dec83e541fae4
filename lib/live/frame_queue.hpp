// The frames that a live player has received and not yet played, in a ring of bytes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "bits/byte_buffer.hpp"
#include "mda/basics.hpp"

namespace mda {

class FrameQueue {
 public:
  struct Entry {
    std::uint64_t wait = 0;  ///< Samples of silence before the frame.
    std::size_t size = 0;    ///< Of its bytes.
    std::uint16_t duration = 0;
    bool follows_last = false;
  };

  FrameQueue(std::size_t capacity, bool preallocate);

  /// False if there is no room.
  [[nodiscard]] bool push(Entry entry, Bytes frame) noexcept;
  void pop() noexcept;
  /// Drops all but the first `count` frames.
  void keep_first(std::size_t count) noexcept;
  void clear() noexcept;

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] const Entry& front() const;
  /// They last until the next push().
  [[nodiscard]] Bytes front_bytes() const;
  /// Takes up to `samples` off the silence before the first frame, and returns how many.
  std::uint64_t take_wait(std::uint64_t samples) noexcept;

  /// Of all the frames, with the silence before each.
  [[nodiscard]] std::uint64_t samples() const { return samples_; }

 private:
  ByteBuffer memory_;
  // The entries lie from begin_ to end_, and then from 0 to wrapped_end_.
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t wrapped_end_ = 0;
  std::size_t count_ = 0;
  std::uint64_t samples_ = 0;
};

}  // namespace mda
