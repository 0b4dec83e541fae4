#include "render/routing.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "model/channels.hpp"
#include "model/text.hpp"

namespace mda {
namespace {

enum FoldState : char { unfolded, folding, folded };

}  // namespace

Routing::Routing(const Layout& layout) : lanes_(layout.loudspeakers.size()) {
  std::vector<char> state(lanes_.size(), unfolded);
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    if (layout.loudspeakers[i].is_lfe) lfe_.push_back(i);
    if (!layout.loudspeakers[i].channel) continue;
    lanes_[i] = {{static_cast<std::uint32_t>(lane_count_++), 1}};
    state[i] = folded;
  }
  for (std::size_t i = 0; i < lanes_.size(); ++i) fold(layout, i, state);
  add_names(layout);

  soundfields_ = {layout.soundfield};
  if (const StandardLayout* standard = layout_with_soundfield(layout.soundfield)) {
    soundfields_.assign(standard->soundfields.begin(), standard->soundfields.end());
  }
}

void Routing::fold(const Layout& layout, std::size_t loudspeaker, std::vector<char>& state) {
  if (state[loudspeaker] == folded) return;
  if (state[loudspeaker] == folding) {
    throw std::invalid_argument("virtual loudspeaker \"" +
                                printable(layout.loudspeakers[loudspeaker].name) +
                                "\" feeds itself");
  }
  state[loudspeaker] = folding;
  std::map<std::uint32_t, float> gains;
  for (const Loudspeaker::Feed& feed : layout.loudspeakers[loudspeaker].feeds) {
    fold(layout, feed.loudspeaker, state);
    for (const LaneGain& share : lanes_[feed.loudspeaker])
      gains[share.lane] += feed.gain * share.gain;
  }
  for (const auto& [lane, gain] : gains) lanes_[loudspeaker].push_back({lane, gain});
  state[loudspeaker] = folded;
}

void Routing::add_names(const Layout& layout) {
  // A loudspeaker's own name comes before any that it merely answers to.
  std::map<std::uint64_t, std::size_t> names;
  const auto add = [&names](std::string_view uri, std::size_t loudspeaker) {
    if (!uri.empty()) names.emplace(uri_hash(uri), loudspeaker);
  };
  for (std::size_t i = 0; i < lanes_.size(); ++i) add(layout.loudspeakers[i].uri, i);
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    for (const Channel& channel : all_channels()) {
      if (!channel.answers_to(layout.loudspeakers[i].uri)) continue;
      add(channel.uri, i);
      add(std::string(itu_speaker_prefix).append(channel.name), i);
      if (!channel.is_named_by(layout.loudspeakers[i].uri)) continue;
      for (const std::string_view uri : channel.dts_uris) add(uri, i);
    }
  }
  names_.assign(names.begin(), names.end());
}

std::optional<std::size_t> Routing::loudspeaker_named(const Label& channel) const noexcept {
  const std::uint64_t hash = uri_hash(channel.uri());
  const auto found =
      std::lower_bound(names_.begin(), names_.end(), std::pair{hash, std::size_t{0}});
  return found != names_.end() && found->first == hash ? std::optional(found->second)
                                                       : std::nullopt;
}

bool Routing::is_soundfield(const Label& target) const noexcept {
  return !target.uri().empty() &&
         std::any_of(soundfields_.begin(), soundfields_.end(),
                     [&](const std::string& name) { return same_uri(name, target.uri()); });
}

}  // namespace mda
