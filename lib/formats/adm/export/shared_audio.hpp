#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "mda/model.hpp"

namespace mda::adm {

/// Finds the fragments that only ever play the samples of an earlier one, and so can use its track.
class SharedAudio {
 public:
  /// For each fragment of each slice. `history` is its index, and `time` the slice's start.
  void follow(std::size_t history, std::uint64_t time, const Source& source);
  [[nodiscard]] std::optional<std::size_t> owner_of(std::size_t history) const;

 private:
  using Samples = std::pair<std::uint16_t, std::uint16_t>;  ///< An asset and an offset.

  std::uint64_t time_ = 0;
  std::map<Samples, std::size_t> first_players_;  ///< In the slice at `time_`.
  /// For each history that has been seen: the first player in all its slices, or else itself.
  std::vector<std::optional<std::size_t>> owners_;
};

}  // namespace mda::adm
