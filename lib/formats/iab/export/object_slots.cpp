#include "formats/iab/export/object_slots.hpp"

#include <algorithm>

namespace mda::iab {

std::optional<std::size_t> ObjectSlots::slot_of(Key key) const {
  const auto found = by_key_.find(key);
  return found != by_key_.end() ? std::optional(found->second) : std::nullopt;
}

bool ObjectSlots::holds(Key key, Interval time) const {
  const std::optional<std::size_t> slot = slot_of(key);
  return slot && slots_[*slot].busy_until >= time.end;
}

std::optional<std::size_t> ObjectSlots::keep(Key key, Interval time) {
  const std::optional<std::size_t> slot = slot_of(key);
  if (!slot || slots_[*slot].busy_until < time.begin) return std::nullopt;
  slots_[*slot].busy_until = time.end;
  return slot;
}

/// It may be one past the last.
std::optional<std::size_t> ObjectSlots::free_slot(std::uint64_t now) const {
  const auto rested = std::ranges::find_if(
      slots_, [&](const Slot& slot) { return slot.busy_until + rest_ <= now; });
  if (rested != slots_.end()) return rested - slots_.begin();
  if (slots_.size() < std::min(usual_limit_, limit_)) return slots_.size();
  const auto oldest = std::ranges::min_element(slots_, {}, &Slot::busy_until);
  if (oldest != slots_.end() && oldest->busy_until <= now) return oldest - slots_.begin();
  return slots_.size() < limit_ ? std::optional(slots_.size()) : std::nullopt;
}

std::optional<ObjectSlots::Taken> ObjectSlots::take(Key key, Interval time) {
  const std::optional<std::size_t> own = slot_of(key);
  const std::optional<std::size_t> index = own ? own : free_slot(time.begin);
  if (!index) return std::nullopt;
  const bool is_new = *index == slots_.size();
  if (is_new) slots_.emplace_back();
  Slot& slot = slots_[*index];
  const Taken taken{*index, slot.busy_until,
                    !own && !is_new && slot.busy_until + rest_ > time.begin};
  if (slot_of(slot.key) == index) by_key_.erase(slot.key);
  slot = {key, time.end};
  by_key_[key] = *index;
  return taken;
}

}  // namespace mda::iab
