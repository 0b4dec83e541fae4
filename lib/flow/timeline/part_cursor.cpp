#include "flow/timeline/part_cursor.hpp"

#include <algorithm>

namespace mda {

PartCursor::PartCursor(const std::vector<Part>& parts, const TakeReader& takes) : takes_(takes) {
  entries_.reserve(parts.size());
  for (const Part& part : parts) {
    Entry& entry = entries_.emplace_back(Entry{&part, part.start});
    waiting_.push_back(&entry);
    if (source_of(part.entity) != nullptr) continue;
    entry.members = std::make_unique<PartCursor>(part.members, takes);
    const std::vector<Entry*>& members = entry.members->waiting_;
    entry.begin = members.empty() ? for_ever : members.back()->begin;
  }
  std::sort(waiting_.begin(), waiting_.end(),
            [](const Entry* a, const Entry* b) { return a->begin > b->begin; });
}

void PartCursor::move_to(Interval frame) {
  const std::size_t before = present_.size();
  while (!waiting_.empty() && waiting_.back()->begin < frame.end) {
    present_.push_back(waiting_.back());
    waiting_.pop_back();
  }
  if (present_.size() != before) std::sort(present_.begin(), present_.end());
  for (const Entry* entry : present_) {
    if (entry->members != nullptr) entry->members->move_to(frame);
  }
  std::erase_if(present_, [&](const Entry* entry) {
    if (entry->members == nullptr) return span_of(*entry).end <= frame.begin;
    return entry->members->present_.empty() && entry->members->waiting_.empty();
  });
}

Interval PartCursor::span_of(const Entry& entry) const {
  const Part& part = *entry.part;
  if (entry.members != nullptr) return {0, for_ever};
  if (part.end) return {part.start, *part.end};
  return {part.start, part.track ? takes_.end_of(part.track->take) : part.start};
}

}  // namespace mda
