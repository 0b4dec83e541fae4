#include "live/schedule.hpp"

#include <algorithm>
#include <new>
#include <tuple>

#include "model/complexity.hpp"
#include "model/copy.hpp"

namespace mda {
namespace {

bool is_later(const Change& a, const Change& b) {
  return std::tie(a.time, a.order) > std::tie(b.time, b.order);
}

}  // namespace

Schedule::Schedule(std::size_t capacity, const Limits& limits)
    : next_change_(4 * std::size_t{limits.entities_per_slice}) {
  if (!limits.preallocate) return;
  changes_.resize(capacity);  // Takes the page faults now.
  changes_.clear();
}

bool Schedule::add(Change change) noexcept {
  change.order = ++calls_;
  try {
    changes_.push_back(change);
  } catch (const std::bad_alloc&) {
    return false;
  }
  std::push_heap(changes_.begin(), changes_.end(), is_later);
  return true;
}

bool Schedule::brings(std::uint32_t id, std::uint64_t time, bool at_top_level) const noexcept {
  // What was added last is the likeliest, and tends to stay at the back of the heap.
  return std::any_of(changes_.rbegin(), changes_.rend(), [&](const Change& change) {
    if (change.time > time) return false;
    if (at_top_level) return change.kind == Change::Kind::set && change.entity.id == id;
    if (!change.has_entity()) return false;
    bool is_found = false;
    for_each_entity({&change.entity, 1},
                    [&](const Entity& entity) { is_found = is_found || entity.id == id; });
    return is_found;
  });
}

std::span<Change> Schedule::take_due(std::uint64_t time) noexcept {
  auto heap_end = changes_.end();
  while (heap_end != changes_.begin() && changes_.front().time <= time)
    std::pop_heap(changes_.begin(), heap_end--, is_later);
  std::reverse(heap_end, changes_.end());
  heap_size_ = static_cast<std::size_t>(heap_end - changes_.begin());
  const std::span<Change> due(heap_end, changes_.end());
  mark_jumps(due);
  return due;
}

void Schedule::mark_jumps(std::span<Change> due) {
  next_change_.clear();
  for (std::size_t i = due.size(); i-- != 0;) {
    Change* const change = &due[i];
    if (change->kind == Change::Kind::remove || change->ramp) continue;
    const Change** next = next_change_.find_or_add(change->entity.id);
    if (next == nullptr) continue;
    if (*next != nullptr && (*next)->time == change->time + 1) change->is_jump = true;
    if (*next == nullptr || (*next)->time != change->time) *next = change;
  }
}

void Schedule::put_back(std::size_t count) noexcept {
  const auto heap_end = changes_.begin() + static_cast<std::ptrdiff_t>(heap_size_);
  changes_.erase(heap_end, changes_.end() - static_cast<std::ptrdiff_t>(count));
  for (std::size_t size = heap_size_ + 1; size <= changes_.size(); ++size)
    std::push_heap(changes_.data(), changes_.data() + size, is_later);
}

void Schedule::move_to(Arena& arena) noexcept {
  for (Change& change : changes_) change.entity = deep_copy(change.entity, arena);
}

}  // namespace mda
