#include "codec/input_window.hpp"

#include <algorithm>
#include <cstring>

namespace mda {

void InputWindow::reset(std::uint64_t position) noexcept {
  lend({});
  begin_ = end_ = 0;
  position_ = position;
  finished_ = false;
}

void InputWindow::consume(std::size_t count) noexcept {
  position_ += count;
  if (begin_ == end_) {
    lent_ = lent_.subspan(count);
    return;
  }
  begin_ += count;
  if (const std::size_t left = end_ - begin_; left <= borrowed_) {
    lent_ = {lent_.data() - left, lent_.size() + left};
    begin_ = end_ = borrowed_ = 0;
  }
}

InputWindow::Growth InputWindow::grow(std::size_t size) noexcept {
  const std::size_t held = end_ - begin_;
  const std::size_t step =
      held == 0 ? lent_.size() : std::min(lent_.size(), std::max(size - held, min_step));
  if (step == 0) return return_piece();
  // Moving no more than was consumed keeps the total cost linear.
  if (begin_ >= held && begin_ != 0) {
    std::memmove(held_.data(), held_.data() + begin_, held);
    begin_ = 0;
    end_ = held;
  }
  if (!held_.reserve(end_ + step, end_)) return Growth::no_memory;
  std::memcpy(held_.data() + end_, lent_.data(), step);
  end_ += step;
  borrowed_ += step;
  lent_ = lent_.subspan(step);
  return held == 0 ? return_piece() : Growth::grew;
}

InputWindow::Growth InputWindow::return_piece() noexcept {
  lend({});
  return Growth::need_input;
}

}  // namespace mda
