#include "processing/profiles/fold_down.hpp"

#include <algorithm>
#include <cmath>

#include "mda/formats.hpp"
#include "model/beds.hpp"
#include "model/complexity.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/object_gains.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// Channels that are added into one loudspeaker are like lanes that all have the same response.
HeadLoudness plain_sum(std::size_t lanes) {
  const HeadResponse wire{.left = {1}};
  return HeadLoudness(std::vector(lanes, &wire));
}

/// Nothing if the default head is not installed.
std::optional<HeadLoudness> heard_on_headphones(const StandardLayout& bed) {
  Layout layout;
  try {
    layout = binaural_layout();
  } catch (const FileError&) {
    return std::nullopt;
  }
  const HeadResponse silence;
  std::vector<const HeadResponse*> responses;
  for (const Channel* channel : bed.channels()) {
    responses.push_back(&silence);
    for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
      if (loudspeaker.name == channel->name) responses.back() = &loudspeaker.head_responses.at(0);
    }
  }
  return HeadLoudness(responses);
}

std::vector<std::vector<float>> downmix_of(const StandardLayout& bed, const Room& room) {
  const ChannelList channels = bed.channels();
  const std::size_t lanes = room.routing.lane_count();
  std::vector downmix(lanes, std::vector<float>(padded_size(channels.size())));
  Arena arena;
  FindingFilter unheard(nullptr);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const Entity channel = bed_channel(channels[i], arena);
    const auto* object = std::get_if<Object>(&channel.body);
    if (object == nullptr) continue;
    std::vector<float> gains(padded_size(lanes));
    object_gains(*object, pose_of(*object), {}, room, unheard, gains);
    for (std::size_t lane = 0; lane < lanes; ++lane) downmix[lane][i] = gains[lane];
  }
  return downmix;
}

}  // namespace

FoldDown::FoldDown(const StandardLayout& bed)
    : room_(*built_in_layout(bed.name), {}),
      hoa_(room_, {}),
      one_loudspeaker_(plain_sum(room_.routing.lane_count())),
      headphones_(heard_on_headphones(bed)),
      gains_(padded_size(room_.routing.lane_count())),
      scratch_(gains_.size()) {
  for (const std::string name : {"5.1", "stereo", "mono"}) {
    if (layout_called(name)->channels().size() >= bed.channels().size()) continue;
    targets_.push_back({"in " + name, downmix_of(bed, Room(*built_in_layout(name), {}))});
  }
  if (headphones_) targets_.push_back({"on headphones"});
}

void FoldDown::add(const Entity& folded) {
  for_each_entity({&folded, 1}, [this](const Entity& entity) {
    if (const auto* object = std::get_if<Object>(&entity.body)) add_object(entity, *object);
    if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) add_hoa(*hoa);
  });
}

FoldDown::Powers FoldDown::powers_on(const Target& target, bool is_diffuse) {
  if (target.downmix.empty() && headphones_)
    return {headphones_->power(gains_, is_diffuse), headphones_->power_apart(gains_)};
  Powers powers{.direct = one_loudspeaker_.power_apart(gains_)};
  for (const std::vector<float>& shares : target.downmix) {
    for (std::size_t i = 0; i < gains_.size(); ++i) scratch_[i] = gains_[i] * shares[i];
    powers.folded += one_loudspeaker_.power(scratch_, is_diffuse);
  }
  return powers;
}

void FoldDown::add_object(const Entity& entity, const Object& object) {
  const auto* extension = find_extension<ObjectExtension>(entity.extensions);
  FindingFilter unheard(nullptr);
  std::fill(gains_.begin(), gains_.end(), 0.0F);
  object_gains(object, pose_of(object), extension != nullptr ? extension->snap : std::nullopt,
               room_, unheard, gains_);
  for (Target& target : targets_) {
    const Powers powers = powers_on(target, object.coherent == false);
    if (powers.direct > 0) target.most = std::max(target.most, powers.folded / powers.direct);
  }
}

// The mean over plane waves from all directions, in which the powers of the components add.
void FoldDown::add_hoa(const HoaObject& hoa) {
  std::vector<Powers> sums(targets_.size());
  for (std::size_t member = 0; member < hoa.members.size(); ++member) {
    const auto* channel = std::get_if<HoaChannel>(&hoa.members[member].body);
    std::fill(gains_.begin(), gains_.end(), 0.0F);
    if (channel == nullptr || !hoa_.gains_of(hoa, member, gains_)) continue;
    const int acn = std::max<int>(channel->number.value_or(0), 0);
    const double to_n3d = ear::to_n3d(channel->normalization.value_or(uri::n3d), acn);
    if (to_n3d == 0) continue;
    for (float& gain : gains_) gain /= static_cast<float>(to_n3d);
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      const Powers powers = powers_on(targets_[i], false);
      sums[i].folded += powers.folded;
      sums[i].direct += powers.direct;
    }
  }
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    if (sums[i].direct > 0)
      targets_[i].most = std::max(targets_[i].most, sums[i].folded / sums[i].direct);
  }
}

std::vector<FoldDown::Rise> FoldDown::rises() const {
  std::vector<Rise> all;
  all.reserve(targets_.size());
  for (const Target& target : targets_) all.push_back({target.place, 10 * std::log10(target.most)});
  return all;
}

}  // namespace mda
