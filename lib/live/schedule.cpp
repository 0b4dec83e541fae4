#include "live/schedule.hpp"

#include <algorithm>
#include <tuple>

#include "model/copy.hpp"

namespace mda {

Schedule::Schedule(const Limits& limits)
    : arenas_{Arena(limits.metadata_bytes, limits.preallocate),
              Arena(limits.metadata_bytes, limits.preallocate)},
      places_(limits.entities_per_slice + std::size_t{1}) {
  // One too many, so that the Encoder notices and names the limit.
  entities_.reserve(limits.entities_per_slice + std::size_t{1});
}

bool Schedule::add(std::uint64_t time, std::uint32_t id, const Entity* entity) noexcept {
  const Entity* copy = entity != nullptr ? arena().make(deep_copy(*entity, arena())) : nullptr;
  if (changes_.size() == room_.size()) {
    const std::span<Change> larger = arena().make_array<Change>(2 * room_.size() + 16);
    if (larger.empty()) return false;
    std::copy(changes_.begin(), changes_.end(), larger.begin());
    room_ = larger;
    changes_ = room_.first(changes_.size());
  }
  if (arena().exhausted()) return false;
  is_sorted_ = is_sorted_ && (changes_.empty() || changes_.back().time <= time);
  changes_ = room_.first(changes_.size() + 1);
  changes_.back() = {time, added_++, id, copy};
  return true;
}

bool Schedule::set_extensions(List<Extension> extensions) noexcept {
  const List<Extension> copy = deep_copy(extensions, arena());
  if (!arena().exhausted()) extensions_ = copy;
  return !arena().exhausted();
}

std::optional<std::uint64_t> Schedule::advance_to(std::uint64_t time) noexcept {
  if (!is_sorted_) {
    std::sort(changes_.begin() + static_cast<std::ptrdiff_t>(applied_), changes_.end(),
              [](const Change& a, const Change& b) {
                return std::tie(a.time, a.order) < std::tie(b.time, b.order);
              });
    is_sorted_ = true;
  }
  for (; applied_ < changes_.size(); ++applied_) {
    if (changes_[applied_].time > time) return changes_[applied_].time;
    apply(changes_[applied_]);
  }
  return std::nullopt;
}

void Schedule::apply(const Change& change) {
  const std::size_t* place = places_.find(change.id);
  if (change.entity != nullptr && place != nullptr) {
    entities_[*place] = *change.entity;
  } else if (change.entity != nullptr && places_.room() != 0) {
    *places_.find_or_add(change.id) = entities_.size();
    entities_.push_back(*change.entity);
  } else if (place != nullptr) {
    entities_.erase(entities_.begin() + static_cast<std::ptrdiff_t>(*place));
    places_.clear();
    for (std::size_t i = 0; i < entities_.size(); ++i) *places_.find_or_add(entities_[i].id) = i;
  }
}

void Schedule::tidy() noexcept {
  // What is copied fitted in the other arena, so it fits in this one.
  current_ = 1 - current_;
  arena().reset();
  extensions_ = deep_copy(extensions_, arena());
  for (Entity& entity : entities_) entity = deep_copy(entity, arena());
  room_ = changes_ = arena().copy_array(changes_.subspan(applied_));
  applied_ = 0;
  for (Change& change : changes_) {
    if (change.entity != nullptr) change.entity = arena().make(deep_copy(*change.entity, arena()));
  }
}

}  // namespace mda
