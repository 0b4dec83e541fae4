// The figures of 7.4.1, measured.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "mda/model.hpp"

namespace mda {

/// The fragments that can sound at once: a switch counts as its largest member.
[[nodiscard]] inline std::size_t count_fragments(List<Entity> entities,
                                                 bool are_alternatives = false) {
  std::size_t count = 0;
  for (const Entity& entity : entities) {
    const std::size_t own =
        source_of(entity) != nullptr
            ? 1
            : count_fragments(members_of(entity), std::holds_alternative<Switch>(entity.body));
    count = are_alternatives ? std::max(count, own) : count + own;
  }
  return count;
}

/// Calls `visit` on every entity at every depth, parents first.
template <class Visit>
void for_each_entity(List<Entity> entities, const Visit& visit) {
  for (const Entity& entity : entities) {
    visit(entity);
    for_each_entity(members_of(entity), visit);
  }
}

/// Whether the entity itself is part of clause 7, and so needs a ProgramExtension on its frame.
[[nodiscard]] inline bool is_broadcast_element(const Entity& entity) {
  return std::holds_alternative<HoaObject>(entity.body) ||
         std::holds_alternative<HoaChannel>(entity.body) ||
         std::any_of(entity.extensions.begin(), entity.extensions.end(), [](const Extension& e) {
           return !std::holds_alternative<UnknownExtension>(e) &&
                  !std::holds_alternative<NameExtension>(e);
         });
}

struct MeasuredComplexity {
  std::size_t max_objects = 0;
  std::size_t min_fragment_length = 255;
  bool has_hoa = false;
  bool is_broadcast = false;

  void add(const Slice& slice) {
    if (slice.entities.empty()) return;
    max_objects = std::max(max_objects, count_fragments(slice.entities));
    min_fragment_length = std::min<std::size_t>(min_fragment_length, slice.duration);
    for_each_entity(slice.entities, [this](const Entity& entity) {
      has_hoa = has_hoa || std::holds_alternative<HoaObject>(entity.body);
      is_broadcast = is_broadcast || is_broadcast_element(entity);
    });
  }

  [[nodiscard]] Complexity declaration() const {
    Complexity declared{{}, static_cast<std::uint8_t>(min_fragment_length), has_hoa};
    if (max_objects <= 255) declared.max_objects = static_cast<std::uint8_t>(max_objects);
    return declared;
  }
};

/// Table 7.2
[[nodiscard]] constexpr std::optional<std::size_t> object_limit(Profile profile) {
  if (profile == Profile::baseline) return 4;
  if (profile == Profile::main) return 16;
  if (profile == Profile::high) return 26;
  return std::nullopt;
}

}  // namespace mda
