// The changes that are yet to go on air, in order of time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "bits/arena.hpp"
#include "live/change.hpp"
#include "mda/diagnostics.hpp"
#include "model/id_table.hpp"

namespace mda {

class Schedule {
 public:
  Schedule(std::size_t capacity, const Limits& limits);

  /// The change's views must last. False if memory ran out.
  [[nodiscard]] bool add(Change change) noexcept;
  [[nodiscard]] std::size_t size() const { return changes_.size(); }
  /// Whether a change that is due by `time` brings in this id: at the top level, or anywhere.
  [[nodiscard]] bool brings(std::uint32_t id, std::uint64_t time, bool at_top_level) const noexcept;

  /// The changes due by `time`, in order and with their jumps marked. Call put_back() next.
  [[nodiscard]] std::span<Change> take_due(std::uint64_t time) noexcept;
  /// Keeps the last `count` of those.
  void put_back(std::size_t count) noexcept;

  void move_to(Arena& arena) noexcept;

 private:
  void mark_jumps(std::span<Change> due);

  std::vector<Change> changes_;  ///< A heap, and after it the changes that were taken.
  std::size_t heap_size_ = 0;
  std::uint64_t calls_ = 0;
  IdTable<const Change*> next_change_;
};

}  // namespace mda
