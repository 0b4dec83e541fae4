#include "render/output_stage.hpp"

#include "render/layouts.hpp"

namespace mda {

OutputStage::OutputStage(const Room& room, const RenderSettings& settings, std::size_t block)
    : leveller(room, settings),
      channel_count_(room.layout.kind == Layout::Kind::binaural ? 2
                                                                : mda::channel_count(room.layout)),
      findings_(settings.diagnostics) {
  bool is_straight = true;
  for (const Loudspeaker& loudspeaker : room.layout.loudspeakers) {
    if (!loudspeaker.channel) continue;
    is_straight = is_straight && loudspeaker.channel == outputs_.size() && loudspeaker.gain == 1;
    decorrelators_.emplace_back(outputs_.size());
    outputs_.push_back({*loudspeaker.channel, loudspeaker.gain});
  }
  for (const auto& [rate, responses] : head_responses_of(room.layout))
    convolvers_.try_emplace(rate, responses, block);
  if (!is_straight || !convolvers_.empty() || outputs_.size() != channel_count_)
    routed_.emplace(channel_count_, settings.limits.preallocate);
}

const Bus& OutputStage::process(Mix& mix, const Frame& frame, const Listener& listener) noexcept {
  start(mix, frame, listener);
  return advance(mix, 0, mix.direct.samples());
}

void OutputStage::start(Mix& mix, const Frame& frame, const Listener& listener) noexcept {
  is_decorrelating_ = mix.has_diffuse || is_ringing_;
  if (is_decorrelating_ && !mix.has_diffuse) mix.diffuse.start(mix.direct.samples());
  if (routed_) routed_->start(mix.direct.samples());
  if (!convolvers_.empty()) convolver_ = &convolver_for(frame.sample_rate);
  leveller.start(frame, listener);
  if (leveller.is_active() || routed_) mix.has_fine = false;
}

const Bus& OutputStage::advance(Mix& mix, std::size_t first, std::size_t count) noexcept {
  if (is_decorrelating_) add_diffuse(mix, first, count);
  if (convolver_ != nullptr) {
    convolver_->process(mix.direct, *routed_, first, count);
    leveller.process(*routed_, first, count);
    return *routed_;
  }
  leveller.process(mix.direct, first, count);
  if (!routed_) return mix.direct;
  for (std::size_t lane = 0; lane < outputs_.size(); ++lane) {
    add_scaled(mix.direct.lane(lane).subspan(first, count), outputs_[lane].gain,
               routed_->lane(outputs_[lane].channel).subspan(first, count));
  }
  return *routed_;
}

std::size_t OutputStage::rest_of_block() const {
  constexpr std::size_t plain_block = 256;
  return convolver_ != nullptr ? convolver_->rest_of_block() : plain_block;
}

Convolver& OutputStage::convolver_for(std::uint32_t sample_rate) {
  auto convolver = convolvers_.lower_bound(sample_rate);
  if (convolver == convolvers_.end()) --convolver;
  if (convolver->first != sample_rate) findings_.once(rule::head_rate);
  return convolver->second;
}

void OutputStage::add_diffuse(const Mix& mix, std::size_t first, std::size_t count) {
  for (std::size_t lane = 0; lane < decorrelators_.size(); ++lane) {
    const std::span<float> diffuse = mix.diffuse.lane(lane).subspan(first, count);
    decorrelators_[lane].process(diffuse);
    add_scaled(diffuse, 1, mix.direct.lane(lane).subspan(first, count));
  }
  is_ringing_ = !std::all_of(decorrelators_.begin(), decorrelators_.end(),
                             [](const Decorrelator& each) { return each.is_quiet(); });
}

void OutputStage::reset() noexcept {
  for (Decorrelator& decorrelator : decorrelators_) decorrelator.reset();
  for (auto& [rate, convolver] : convolvers_) convolver.reset();
  leveller.reset();
  is_ringing_ = false;
}

}  // namespace mda
