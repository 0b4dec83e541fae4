// Decides what of a programme stays as objects under a profile (Table 7.2), and what goes into a
// bed.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "flow/frames.hpp"
#include "model/channels.hpp"

namespace mda {

enum class Fate {
  kept,
  folded,        ///< Rendered into the bed. An LFE goes into one LFE.
  alternatives,  ///< A switch, each of whose members is rendered into a bed of its own.
};

struct ProfilePlan {
  const StandardLayout* bed = nullptr;  ///< Null if the programme fits as it is.
  std::map<std::uint32_t, Fate> fates;  ///< Of each unit.
  std::uint32_t highest_id = 0;
  std::string report;
};

/// A unit has one fate: it is any entity but a plain group, whose members are units themselves.
/// A group with a lock is not plain: a member that was taken out of it would be heard.
/// Nor is one whose members stand in for each other in certain rooms.
[[nodiscard]] bool is_unit(const Entity& entity);

/// Plays the source without its audio, gives a plan for each programme, and logs what that costs.
/// Throws if one cannot be made to fit.
[[nodiscard]] std::vector<ProfilePlan> plan_profiles(FrameSource& source, std::size_t limit,
                                                     const std::string& name, Log& log);

}  // namespace mda
