#include "render/output_stage.hpp"

#include "render/layouts.hpp"

namespace mda {

OutputStage::OutputStage(const Room& room, const RenderSettings& settings)
    : leveller(room, settings),
      channel_count_(room.layout.kind == Layout::Kind::binaural ? 2
                                                                : mda::channel_count(room.layout)),
      remarks_(settings.diagnostics) {
  std::map<std::uint32_t, std::vector<const HeadResponse*>> heads;
  bool is_straight = true;
  for (const Loudspeaker& loudspeaker : room.layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    is_straight = is_straight && loudspeaker.channel == outputs_.size() && loudspeaker.gain == 1;
    decorrelators_.emplace_back(outputs_.size());
    outputs_.push_back({*loudspeaker.channel, loudspeaker.gain});
    for (const HeadResponse& response : loudspeaker.head_responses)
      heads[response.sample_rate].push_back(&response);
  }
  for (const auto& [rate, responses] :
       room.layout.kind == Layout::Kind::binaural ? heads : decltype(heads){}) {
    if (responses.size() != outputs_.size())
      throw std::invalid_argument("each loudspeaker needs one head response for each sample rate");
    convolvers_.try_emplace(rate, responses);
  }
  if (!is_straight || !convolvers_.empty() || outputs_.size() != channel_count_)
    routed_.emplace(channel_count_, settings.limits.preallocate);
}

const Bus& OutputStage::process(Mix& mix, const Frame& frame, const Listener& listener) noexcept {
  if (mix.has_diffuse || is_ringing_) add_diffuse(mix);
  if (routed_) routed_->start(mix.direct.samples());
  const Bus& levelled = convolvers_.empty() ? mix.direct : to_ears(mix, frame.sample_rate);
  if (leveller.process(levelled, frame, listener) || routed_) mix.has_fine = false;
  if (!routed_ || !convolvers_.empty()) return levelled;
  for (std::size_t lane = 0; lane < outputs_.size(); ++lane) {
    add_scaled(mix.direct.lane(lane), outputs_[lane].gain, routed_->lane(outputs_[lane].channel));
  }
  return *routed_;
}

const Bus& OutputStage::to_ears(const Mix& mix, std::uint32_t sample_rate) {
  auto convolver = convolvers_.lower_bound(sample_rate);
  if (convolver == convolvers_.end()) --convolver;
  if (convolver->first != sample_rate) remarks_.once(rule::head_rate);
  convolver->second.process(mix.direct, *routed_);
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
  for (auto& [rate, convolver] : convolvers_) convolver.reset();
  leveller.reset();
  is_ringing_ = false;
}

}  // namespace mda
