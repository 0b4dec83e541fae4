#include "formats/adm/import/bed_maker.hpp"

#include <deque>

#include "flow/timeline/beds.hpp"

namespace mda::adm {

const Channel* BedMaker::channel_of(const TimedChannel& timed) {
  if (timed.is_lfe()) return lfe_of(timed);
  if (timed.type() == Type::objects || timed.type() == Type::hoa) return nullptr;
  const Channel* channel = timed.channel(0);
  for (std::size_t block = 1; block < timed.size(); ++block) {
    if (timed.channel(block) != channel) return nullptr;
  }
  return channel;
}

/// A label, a position or its bounds can each choose the LFE, so the EAR is asked.
const Channel* BedMaker::lfe_of(const TimedChannel& timed) {
  if (!room_with_two_lfes_)
    room_with_two_lfes_.emplace(built_in_layout("9+10+3").value_or(Layout{}));
  const std::span<const ear::Speaker> speakers = room_with_two_lfes_->speakers();
  const auto second = std::ranges::find(speakers, "LFE2", &ear::Speaker::name) - speakers.begin();
  double sum = 0;
  for (std::size_t block = 0; block < timed.size(); ++block)
    sum += timed.lfe_shares(block, *room_with_two_lfes_)[second];
  const double share = sum / static_cast<double>(timed.size());
  if (timed.type() != Type::objects && share > 0 && share < 1)
    report_.add("a channel that moves between the two LFEs stays with one of them");
  return channel_called(share > 0.501 ? "LFE2" : "LFE1");
}

Part BedMaker::bed(std::vector<Part> members, const std::vector<const Channel*>& channels) {
  const StandardLayout* standard = bed_of(channels).standard;
  if (std::none_of(channels.begin(), channels.end(), is_second_lfe))
    return {.entity = bed_group(standard, arena_), .members = std::move(members)};

  // The LFEs must come first, second, first and so on. A silent one fills a turn that none takes.
  std::array<std::deque<Part>, 2> lfes;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (channels[i] != nullptr && channels[i]->is_lfe())
      lfes[is_second_lfe(channels[i]) ? 1 : 0].push_back(members[i]);
  }
  const Part filler{.entity = {0, Lfe{}}, .start = members[0].start, .end = members[0].end};
  Part bed{standard != nullptr ? bed_group(standard, arena_) : bed_group_with_two_lfes(arena_)};
  std::size_t turn = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (channels[i] == nullptr || !channels[i]->is_lfe()) {
      bed.members.push_back(std::move(members[i]));
      continue;
    }
    if (lfes[turn].empty()) {
      bed.members.push_back(filler);
      turn = 1 - turn;
    }
    bed.members.push_back(std::move(lfes[turn].front()));
    lfes[turn].pop_front();
    turn = 1 - turn;
  }
  return bed;
}

}  // namespace mda::adm
