// Counts each kind of loss once for an entity, and not for each of its slices.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_set>

#include "support/log.hpp"

namespace mda::iab {

inline constexpr char unknown_data_lost[] =
    "an unknown extension, an unknown packet or surplus bytes could not be carried";
inline constexpr char loudness_lost[] = "loudness and dynamic range control have no place in IAB";

class EntityLosses {
 public:
  /// `what` is a literal.
  void add(const char* what, std::uint32_t id = 0) {
    // A live stream may use new ids for ever.
    constexpr std::size_t most_counted = 20000;
    std::unordered_set<std::uint32_t>& ids = ids_[what];
    if (ids.size() < most_counted) ids.insert(id);
  }

  void write_to(Log& log, const std::string& file) const {
    Losses losses;
    for (const auto& [what, ids] : ids_) losses.add(what, ids.size());
    losses.write_to(log, file);
  }

 private:
  std::map<const char*, std::unordered_set<std::uint32_t>> ids_;
};

}  // namespace mda::iab
