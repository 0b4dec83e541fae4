// ADM's loudspeaker channels as MDA beds, with the two LFEs kept apart.
#pragma once

#include <optional>
#include <vector>

#include "flow/timeline/timeline.hpp"
#include "formats/adm/document/timed_channel.hpp"

namespace mda::adm {

class BedMaker {
 public:
  BedMaker(Arena& arena, Losses& report) : arena_(arena), report_(report) {}

  /// Null if it is not one standard loudspeaker throughout. An LFE always has one.
  [[nodiscard]] const Channel* channel_of(const TimedChannel& timed);
  /// `channels` has an entry for each member.
  [[nodiscard]] Part bed(std::vector<Part> members, const std::vector<const Channel*>& channels);

 private:
  [[nodiscard]] const Channel* lfe_of(const TimedChannel& timed);

  Arena& arena_;
  Losses& report_;
  std::optional<ear::GainCalculator> room_with_two_lfes_;
};

[[nodiscard]] inline bool is_second_lfe(const Channel* channel) {
  return channel != nullptr && channel->name == "LFE2";
}

}  // namespace mda::adm
