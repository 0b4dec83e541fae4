// Where the slices of one live frame may end. A change that falls elsewhere waits for such a place.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace mda {

struct SliceGrid {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint64_t steps = 0;     ///< LiveSettings::slices_per_frame.
  std::uint64_t shortest = 1;  ///< As the programme declares.
  std::uint64_t most = 1;      ///< The slices that the limits allow.

  /// The first place from `wanted` on where a slice that starts at `start` can end.
  [[nodiscard]] std::uint64_t end_of_slice(std::uint64_t start, std::uint64_t wanted) const {
    std::uint64_t place = std::min(std::max(wanted, start + shortest), end) - begin;
    const std::uint64_t length = end - begin;
    if (steps != 0) place = (place * steps + length - 1) / length * length / steps;
    return length - place < shortest ? end : begin + place;
  }

  /// The earliest end of the slice with this number, from 1. Half of what the limits allow is free
  /// for a burst of changes, and the other half comes evenly over the frame.
  [[nodiscard]] std::uint64_t earliest_end(std::uint64_t number) const {
    const std::uint64_t free = most / 2;
    if (number <= free) return begin;
    return begin + (number - free) * (end - begin) / (most - free);
  }
};

}  // namespace mda
