// Which member of each switch the listener wants.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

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

  friend bool operator==(const Selection&, const Selection&) = default;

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

/// The choices being heard. A change fades from the old ones to the new over 10 ms, sample by
/// sample, since a slice may be of any length. A further change waits for that to end.
class SelectionFade {
 public:
  /// Call at the start of each frame.
  void follow(const Selection& wanted, bool at_once, std::uint32_t sample_rate) noexcept {
    constexpr std::uint32_t fades_per_second = 100;
    if (at_once) {
      entering = wanted;
      done_ = length_ = 0;
    } else if (!is_fading() && wanted != entering) {
      leaving = entering;
      entering = wanted;
      done_ = 0;
      length_ = sample_rate / fades_per_second;
    }
  }

  [[nodiscard]] bool is_fading() const { return done_ < length_; }
  void advance(std::size_t samples) noexcept { done_ = std::min(done_ + samples, length_); }

  /// Scales the next samples of a member that is entering, or else leaving.
  void apply(std::span<float> samples, bool is_entering) const noexcept {
    for (std::size_t n = 0; n < samples.size(); ++n) {
      const float share =
          static_cast<float>(std::min(done_ + n + 1, length_)) / static_cast<float>(length_);
      samples[n] *= is_entering ? share : 1 - share;
    }
  }

  Selection entering;
  Selection leaving;

 private:
  std::size_t done_ = 0;
  std::size_t length_ = 0;
};

}  // namespace mda
