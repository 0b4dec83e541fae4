#include "render/room.hpp"

#include <stdexcept>

#include "render/ambisonics.hpp"
#include "render/layouts.hpp"
#include "render/vbap/vbap_panner.hpp"

namespace mda {

namespace {

std::unique_ptr<const Panner> panner_for(const Layout& layout, const Routing& routing) {
  if (layout.kind == Layout::Kind::ambisonics)
    return std::make_unique<AmbisonicPanner>(routing.lane_count());
  return std::make_unique<VbapPanner>(layout, routing);
}

}  // namespace

Room::Room(const Layout& given, const RenderSettings& settings)
    : layout(completed(given, settings.limits)),
      routing(layout),
      panner(panner_for(layout, routing)) {
  for (const auto& [rate, responses] : head_responses_of(layout))
    heads.try_emplace(rate, responses);
}

const HeadLoudness* Room::head_at(std::uint32_t sample_rate) const noexcept {
  if (heads.empty()) return nullptr;
  const auto head = heads.lower_bound(sample_rate);
  return head != heads.end() ? &head->second : &heads.rbegin()->second;
}

std::map<std::uint32_t, std::vector<const HeadResponse*>> head_responses_of(const Layout& layout) {
  std::map<std::uint32_t, std::vector<const HeadResponse*>> by_rate;
  if (layout.kind != Layout::Kind::binaural) return by_rate;
  std::size_t lanes = 0;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    ++lanes;
    for (const HeadResponse& response : loudspeaker.head_responses)
      by_rate[response.sample_rate].push_back(&response);
  }
  for (const auto& [rate, responses] : by_rate) {
    if (responses.size() != lanes)
      throw std::invalid_argument("each loudspeaker needs one head response for each sample rate");
  }
  return by_rate;
}

}  // namespace mda
