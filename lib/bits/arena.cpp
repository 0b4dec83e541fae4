#include "bits/arena.hpp"

#include <cstring>

namespace mda {

Arena::Arena(std::size_t limit, bool preallocate) : unclaimed_(limit) {
  if (!preallocate) return;
  void* place = grow(limit);
  if (place == nullptr) throw std::bad_alloc();
  std::memset(place, 0, limit);  // Takes the page faults now, not on the audio thread.
  reset();
}

void Arena::release() noexcept {
  while (first_ != nullptr) {
    Block* next = first_->next;
    ::operator delete(first_);
    first_ = next;
  }
}

void Arena::reset() noexcept {
  exhausted_ = false;
  used_in_earlier_blocks_ = 0;
  if (first_ != nullptr) enter(first_);
}

std::size_t Arena::used() const noexcept {
  if (current_ == nullptr) return 0;
  return used_in_earlier_blocks_ + current_->size - static_cast<std::size_t>(end_ - next_);
}

void Arena::enter(Block* block) noexcept {
  current_ = block;
  next_ = reinterpret_cast<std::byte*>(block + 1);
  end_ = next_ + block->size;
}

void* Arena::refuse() noexcept {
  exhausted_ = true;
  return nullptr;
}

void* Arena::grow(std::size_t size) noexcept {
  constexpr std::size_t first_block_size = 16384;
  Block* last = current_;
  while (last != nullptr && last->next != nullptr && last->next->size < size) last = last->next;

  Block* block = last != nullptr ? last->next : nullptr;
  if (block == nullptr) {
    if (size > unclaimed_ || size > max_request) return refuse();
    const std::size_t doubled = last != nullptr ? 2 * last->size : first_block_size;
    const std::size_t block_size = std::min(std::max(size, doubled), unclaimed_);
    void* memory = ::operator new(sizeof(Block) + block_size, std::nothrow);
    if (memory == nullptr) return refuse();
    unclaimed_ -= block_size;
    block = new (memory) Block{nullptr, block_size};
    (last != nullptr ? last->next : first_) = block;
  }
  used_in_earlier_blocks_ = used();
  enter(block);
  void* place = next_;
  next_ += size;
  return place;
}

}  // namespace mda
