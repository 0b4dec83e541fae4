// The Player: a Decoder whose steps go to a Renderer, as the audio is read.
#include <algorithm>
#include <optional>

#include "codec/program_clock.hpp"
#include "mda/codec.hpp"
#include "mda/render.hpp"
#include "render/renderer_state.hpp"

namespace mda {

class Player::State {
 public:
  State(const Layout& layout, const RenderSettings& settings)
      : renderer(std::make_unique<Renderer::State>(layout, settings,
                                                   Renderer::State::Pace::small_blocks)),
        sink_(renderer.state_->sink()),
        decoder_(sink_->guarded(DecoderSettings{.limits = settings.limits})) {}

  void push(Bytes bytes) {
    if (refuses_call()) return;
    if (chain().was_reset()) {
      decoder_.reset();
      start_again();
    }
    decoder_.push(bytes);
  }

  void finish() {
    if (!refuses_call()) decoder_.finish();
  }

  [[nodiscard]] std::uint32_t sample_rate() const { return decoder_.sample_rate(); }

  std::size_t read(PlanarOutput out, std::size_t samples) {
    if (refuses_call()) return 0;
    std::size_t done = 0;
    // The caller may have pushed the bytes after its seek already, so the decoder keeps them.
    if (samples != 0 && chain().was_reset()) start_again();
    while (done < samples && (chain().left() != 0 || start_more())) {
      const std::size_t count = std::min(samples - done, chain().left());
      chain().take(out, done, count);
      done += count;
    }
    return done;
  }

  Renderer renderer;

 private:
  [[nodiscard]] Renderer::State& chain() const { return *renderer.state_; }

  [[nodiscard]] bool refuses_call() const {
    return sink_->refuses_call() || renderer.refuses_call();
  }

  void start_again() {
    gap_left_ = 0;
    last_.reset();
    is_seeking_ = true;
  }

  /// False if the decoder has nothing for now.
  bool start_more() {
    constexpr std::uint64_t gap_block = 2048;
    if (gap_left_ != 0) {
      const auto count = static_cast<std::size_t>(std::min(gap_left_, gap_block));
      gap_left_ -= count;
      chain().start_gap(count);
      return true;
    }
    const Decoder::Step step = decoder_.next();
    if (step == Decoder::Step::gap && !is_seeking_) gap_left_ = decoder_.gap();
    if (step == Decoder::Step::frame) start_frame(decoder_.frame());
    return step < Decoder::Step::need_input;
  }

  void start_frame(const Frame& frame) {
    const FrameStamp stamp = stamp_of(frame);
    const bool is_same_program = last_ && last_->program == stamp.program;
    if (!is_same_program) program_start_ = stamp.offset;
    if (!is_same_program || stamp.offset != last_->offset + last_->duration) {
      // Programmes join, and one starts over, exactly as they were made. Any other jump is a fault.
      stamp.offset == program_start_ ? chain().forget_gains() : chain().break_off();
    }
    chain().start_frame(frame);
    last_ = stamp;
    is_seeking_ = false;
  }

  std::shared_ptr<SinkGuard> sink_;
  Decoder decoder_;
  std::optional<FrameStamp> last_;
  std::uint64_t program_start_ = 0;
  std::uint64_t gap_left_ = 0;
  bool is_seeking_ = false;
};

Player::Player(const Layout& layout, const RenderSettings& settings)
    : state_(std::make_unique<State>(layout, settings)) {}
Player::Player(Player&&) noexcept = default;
Player& Player::operator=(Player&&) noexcept = default;
Player::~Player() = default;

void Player::push(Bytes bytes) noexcept {
  if (state_) state_->push(bytes);
}
void Player::finish() noexcept {
  if (state_) state_->finish();
}
std::size_t Player::read(PlanarOutput out, std::size_t samples) noexcept {
  return state_ ? state_->read(out, samples) : 0;
}
std::uint32_t Player::sample_rate() const noexcept {
  return state_ ? state_->sample_rate() : 0;
}
Renderer& Player::renderer() noexcept {
  return state_ ? state_->renderer : Renderer::moved_from();
}

}  // namespace mda
