#include "render/output_stage.hpp"

#include "render/layouts.hpp"

namespace mda {
namespace {

void add_scaled(std::span<const float> in, float gain, std::span<float> out) {
  for (std::size_t n = 0; n < in.size(); ++n) out[n] += gain * in[n];
}

}  // namespace

OutputStage::OutputStage(const Room& room, const RenderSettings& settings)
    : channel_count_(mda::channel_count(room.layout)) {
  bool is_straight = true;
  for (const Loudspeaker& loudspeaker : room.layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    is_straight = is_straight && loudspeaker.channel == outputs_.size() && loudspeaker.gain == 1;
    decorrelators_.emplace_back(outputs_.size());
    outputs_.push_back({*loudspeaker.channel, loudspeaker.gain});
  }
  if (!is_straight || outputs_.size() != channel_count_)
    routed_.emplace(channel_count_, settings.limits.preallocate);
}

const Bus& OutputStage::process(Mix& mix) noexcept {
  if (mix.has_diffuse || is_ringing_) add_diffuse(mix);
  if (!routed_) return mix.direct;
  mix.has_fine = false;
  routed_->start(mix.direct.samples());
  for (std::size_t lane = 0; lane < outputs_.size(); ++lane) {
    add_scaled(mix.direct.lane(lane), outputs_[lane].gain, routed_->lane(outputs_[lane].channel));
  }
  return *routed_;
}

void OutputStage::add_diffuse(Mix& mix) {
  if (!mix.has_diffuse) mix.diffuse.start(mix.direct.samples());
  is_ringing_ = false;
  for (std::size_t lane = 0; lane < decorrelators_.size(); ++lane) {
    decorrelators_[lane].process(mix.diffuse.lane(lane));
    add_scaled(mix.diffuse.lane(lane), 1, mix.direct.lane(lane));
    is_ringing_ = is_ringing_ || !decorrelators_[lane].is_quiet();
  }
}

void OutputStage::reset() noexcept {
  for (Decorrelator& decorrelator : decorrelators_) decorrelator.reset();
  is_ringing_ = false;
}

}  // namespace mda
