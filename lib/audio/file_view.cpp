#include "audio/file_view.hpp"

#include <algorithm>
#include <cstdio>

namespace mda {

void FileView::add_range(std::uint64_t begin, std::uint64_t size) {
  if (size == 0) return;
  Piece* last = pieces_.empty() ? nullptr : &pieces_.back();
  if (last != nullptr && last->bytes.empty() && last->begin + last->size == begin) {
    last->size += size;
  } else {
    pieces_.push_back({size_, size, begin, {}});
  }
  size_ += size;
}

void FileView::add_bytes(std::string bytes) {
  const std::uint64_t size = bytes.size();
  if (size == 0) return;
  pieces_.push_back({size_, size, 0, std::move(bytes)});
  size_ += size;
}

std::size_t FileView::read(std::uint64_t position, std::span<char> out) const {
  std::size_t done = 0;
  while (done < out.size() && position + done < size_) {
    const auto after = std::upper_bound(
        pieces_.begin(), pieces_.end(), position + done,
        [](std::uint64_t wanted, const Piece& each) { return wanted < each.position; });
    const Piece& piece = *std::prev(after);
    const std::uint64_t offset = position + done - piece.position;
    const std::span<char> part =
        out.subspan(done, std::min<std::uint64_t>(out.size() - done, piece.size - offset));
    const std::size_t count = piece.bytes.empty()
                                  ? file_.read(piece.begin + offset, part)
                                  : piece.bytes.copy(part.data(), part.size(), offset);
    done += count;
    if (count < part.size()) break;
  }
  if (position < start_.size()) start_.copy(out.data(), done, position);
  return done;
}

std::string FileView::peek(std::uint64_t position, std::size_t count) const {
  std::string bytes(std::min<std::uint64_t>(count, size_ - std::min(position, size_)), '\0');
  bytes.resize(read(position, bytes));
  return bytes;
}

std::int64_t ViewCursor::seek(std::int64_t offset, int whence) noexcept {
  std::int64_t base = 0;
  if (whence == SEEK_CUR) base = position;
  if (whence == SEEK_END) base = static_cast<std::int64_t>(view.size());
  if (offset < -base || offset > INT64_MAX - base) return -1;
  position = base + offset;
  return position;
}

std::size_t ViewCursor::read(void* out, std::size_t count) noexcept {
  try {
    const std::size_t got =
        view.read(static_cast<std::uint64_t>(position), {static_cast<char*>(out), count});
    position += static_cast<std::int64_t>(got);
    return got;
  } catch (...) {
    failure = std::current_exception();
    return 0;
  }
}

void ViewCursor::throw_if_failed() const {
  if (failure) std::rethrow_exception(failure);
}

}  // namespace mda
