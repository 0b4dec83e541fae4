#include <algorithm>
#include <vector>

#include "mda/codec.hpp"
#include "mda/render.hpp"
#include "model/continuity.hpp"
#include "render/bus.hpp"

namespace mda {

class Player::State {
 public:
  State(const Layout& layout, const RenderSettings& settings)
      : decoder({.limits = settings.limits, .diagnostics = settings.diagnostics}),
        renderer(layout, settings),
        rendered_(renderer.channel_count(), settings.limits.preallocate),
        channels_(renderer.channel_count()) {}

  std::size_t read(PlanarOutput out, std::size_t samples) {
    std::size_t done = 0;
    while (done < samples && (taken_ < rendered_.samples() || render_more())) {
      const std::size_t count = std::min(samples - done, rendered_.samples() - taken_);
      for (std::size_t channel = 0; channel < std::min(out.size(), channels_.size()); ++channel) {
        std::copy_n(channels_[channel] + taken_, count, out[channel] + done);
      }
      taken_ += count;
      done += count;
    }
    return done;
  }

  Decoder decoder;
  Renderer renderer;

 private:
  /// False if the decoder has nothing for now.
  bool render_more() {
    constexpr std::uint64_t gap_block = 2048;
    if (gap_left_ != 0) {
      const auto count = static_cast<std::size_t>(std::min(gap_left_, gap_block));
      gap_left_ -= count;
      renderer.render_gap(count, start(count));
      return true;
    }
    const Decoder::Step step = decoder.next();
    if (step == Decoder::Step::gap) gap_left_ = decoder.gap();
    if (step == Decoder::Step::frame) {
      if (!continuity_.continues_with(decoder.frame())) renderer.render_gap(0, channels_);
      renderer.render(decoder.frame(), start(decoder.frame().duration));
    }
    return step < Decoder::Step::need_input;
  }

  PlanarOutput start(std::size_t samples) {
    rendered_.start(samples);
    taken_ = 0;
    for (std::size_t i = 0; i < channels_.size(); ++i) channels_[i] = rendered_.lane(i).data();
    return channels_;
  }

  Bus rendered_;
  std::vector<float*> channels_;
  std::size_t taken_ = 0;
  std::uint64_t gap_left_ = 0;
  Continuity continuity_;
};

Player::Player(const Layout& layout, const RenderSettings& settings)
    : state_(std::make_unique<State>(layout, settings)) {}
Player::Player(Player&&) noexcept = default;
Player& Player::operator=(Player&&) noexcept = default;
Player::~Player() = default;

void Player::push(Bytes bytes) noexcept {
  state_->decoder.push(bytes);
}
void Player::finish() noexcept {
  state_->decoder.finish();
}
std::size_t Player::read(PlanarOutput out, std::size_t samples) noexcept {
  return state_->read(out, samples);
}
std::uint32_t Player::sample_rate() const noexcept {
  return state_->decoder.sample_rate();
}
Renderer& Player::renderer() noexcept {
  return state_->renderer;
}

}  // namespace mda
