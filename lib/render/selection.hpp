// Which member of each switch the listener wants.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "mda/model.hpp"

namespace mda {

class Selection {
 public:
  void select(std::uint32_t id) noexcept {
    // Latest first: an id that is already here, or else the oldest, makes way.
    const auto end = ids_.begin() + static_cast<std::ptrdiff_t>(count_);
    auto place = std::find(ids_.begin(), end, id);
    if (place == ids_.end()) --place;
    count_ += place == end ? 1 : 0;
    std::move_backward(ids_.begin(), place, place + 1);
    ids_[0] = id;
  }

  /// The member that is or holds the latest choice, or else the first. There must be one.
  [[nodiscard]] const Entity& choose(List<Entity> members,
                                     std::uint32_t depth_left) const noexcept {
    const Entity* chosen = members.begin();
    std::size_t best = count_;
    for (const Entity& member : members) {
      if (const std::size_t rank = best != 0 ? rank_of(member, depth_left) : 0; rank < best) {
        best = rank;
        chosen = &member;
      }
    }
    return *chosen;
  }

 private:
  [[nodiscard]] std::size_t rank_of(const Entity& entity, std::uint32_t depth_left) const noexcept {
    const auto end = ids_.begin() + static_cast<std::ptrdiff_t>(count_);
    auto rank = static_cast<std::size_t>(std::find(ids_.begin(), end, entity.id) - ids_.begin());
    if (depth_left == 0) return rank;
    for (const Entity& member : members_of(entity))
      rank = std::min(rank, rank_of(member, depth_left - 1));
    return rank;
  }

  std::array<std::uint32_t, 64> ids_{};
  std::size_t count_ = 0;
};

}  // namespace mda
