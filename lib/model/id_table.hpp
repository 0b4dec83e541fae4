// A hash table from entity ids to values, of fixed size, that can be emptied in constant time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mda {

template <class Value>
class IdTable {
 public:
  /// Holds up to `capacity` ids.
  explicit IdTable(std::size_t capacity)
      : capacity_(capacity),
        slots_(std::bit_ceil(2 * capacity + 2)),
        shift_(64 - std::countr_zero(slots_.size())) {}

  [[nodiscard]] std::size_t room() const { return capacity_ - size_; }

  void clear() noexcept {
    size_ = 0;
    if (++generation_ != 0) return;
    std::fill(slots_.begin(), slots_.end(), Slot{});
    generation_ = 1;
  }

  [[nodiscard]] Value* find(std::uint32_t id) noexcept {
    Slot& slot = probe(id);
    return slot.generation == generation_ ? &slot.value : nullptr;
  }

  /// The id's value, which starts as Value{}. Null if the table is full.
  [[nodiscard]] Value* find_or_add(std::uint32_t id) noexcept {
    Slot& slot = probe(id);
    if (slot.generation == generation_) return &slot.value;
    if (size_ == capacity_) return nullptr;
    ++size_;
    slot = {id, generation_, Value{}};
    return &slot.value;
  }

 private:
  struct Slot {
    std::uint32_t id = 0;
    std::uint32_t generation = 0;
    Value value{};
  };

  Slot& probe(std::uint32_t id) noexcept {
    // Ids tend to be consecutive, so each run of eight stays together in memory.
    const std::uint64_t run = id / 8 * std::uint64_t{0x9E3779B97F4A7C15} >> shift_;
    auto index = static_cast<std::size_t>((run + id % 8) & (slots_.size() - 1));
    while (slots_[index].generation == generation_ && slots_[index].id != id) {
      index = (index + 1) & (slots_.size() - 1);
    }
    return slots_[index];
  }

  std::size_t capacity_;
  std::vector<Slot> slots_;
  int shift_;
  std::size_t size_ = 0;
  std::uint32_t generation_ = 1;
};

}  // namespace mda
