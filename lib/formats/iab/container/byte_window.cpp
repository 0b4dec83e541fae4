#include "formats/iab/container/byte_window.hpp"

#include <algorithm>
#include <cstring>

namespace mda::iab {

void ByteWindow::open(InputFile file) {
  file_ = std::move(file);
  begin_ = 0;
  held_ = 0;
  released_ = 0;
  has_pipe_ended_ = false;
}

std::string_view ByteWindow::look(std::uint64_t position, std::size_t count) {
  if (const auto size = file_.size()) {
    if (position >= *size) return {};
    count = std::min<std::uint64_t>(count, *size - position);
    if (position < begin_ || position > begin_ + held_) {
      begin_ = position;
      held_ = 0;
    }
  }
  if (position + count > begin_ + held_) fill(position + count);
  if (position >= begin_ + held_) return {};
  return std::string_view(buffer_.data(), held_).substr(position - begin_, count);
}

void ByteWindow::fill(std::uint64_t end) {
  if (released_ >= begin_ + held_) {
    begin_ = released_;
    held_ = 0;
  } else if (released_ > begin_ + held_ / 2) {
    // Moving no more than is dropped keeps the cost in step with the file's size.
    held_ -= released_ - begin_;
    std::memmove(buffer_.data(), buffer_.data() + (released_ - begin_), held_);
    begin_ = released_;
  }

  // The spare bytes usually hold the head of the next frame, but a pipe is not waited on for them.
  constexpr std::size_t spare = 2048;
  const std::size_t wanted = end - begin_;
  if (buffer_.size() < wanted + spare) buffer_.resize(wanted + spare);
  while (held_ < wanted && !has_pipe_ended_) {
    const std::size_t count =
        file_.read_some(begin_ + held_, {buffer_.data() + held_, wanted + spare - held_});
    if (count == 0) {
      has_pipe_ended_ = !file_.size();
      return;
    }
    held_ += count;
  }
}

}  // namespace mda::iab
