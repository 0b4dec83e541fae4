// The unread part of a stream as one run of bytes, however the stream was cut. It is the caller's
// own piece where that is enough, and a copy only where a frame straddles pieces.
#pragma once

#include <cstddef>
#include <cstdint>

#include "bits/byte_buffer.hpp"
#include "mda/basics.hpp"

namespace mda {

class InputWindow {
 public:
  /// The window never has to be wider than `max_size`.
  InputWindow(std::size_t max_size, bool preallocate, std::uint64_t first_byte)
      : held_(2 * max_size + 2 * min_step, preallocate), position_(first_byte) {}

  void lend(Bytes piece) {
    lent_ = piece;
    borrowed_ = 0;
  }
  void finish() { finished_ = true; }
  /// Forgets every byte. The next one lent is at `position` in the stream.
  void reset(std::uint64_t position) noexcept;
  /// What is left of the piece last lent.
  [[nodiscard]] std::size_t unused() const { return lent_.size(); }
  [[nodiscard]] std::size_t held() const { return end_ - begin_; }

  [[nodiscard]] Bytes bytes() const {
    return begin_ == end_ ? lent_ : Bytes(held_.data() + begin_, end_ - begin_);
  }
  /// The place of bytes()[0] in the stream.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  /// Whether bytes() reaches the end of the stream.
  [[nodiscard]] bool is_final() const { return finished_ && (begin_ == end_ || lent_.empty()); }

  void consume(std::size_t count) noexcept;

  enum class Growth { grew, need_input, no_memory };
  /// Moves towards a window of `size` bytes. Views of the old window are no longer valid.
  [[nodiscard]] Growth grow(std::size_t size) noexcept;

 private:
  static constexpr std::size_t min_step = 4096;

  Growth return_piece() noexcept;

  ByteBuffer held_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  Bytes lent_;
  std::size_t borrowed_ = 0;  ///< So many bytes before lent_ are also the last bytes held.
  std::uint64_t position_;
  bool finished_ = false;
};

}  // namespace mda
