// The LivePlayer: frames are found as their bytes arrive, wait in a queue, and play on the clock.
//
// One figure keeps the latency steady: how far playing has fallen behind, which grows with each
// sample of silence read from an empty queue. That time is taken off the next gap in the programme,
// since it has been heard already. If the frames were only delayed, it is skipped once they are in.
#include <algorithm>
#include <optional>
#include <stdexcept>

#include "codec/frame_parser.hpp"
#include "live/frame_queue.hpp"
#include "live/rules.hpp"
#include "mda/codec.hpp"
#include "mda/render.hpp"
#include "render/renderer_state.hpp"

namespace mda {

class LivePlayer::State {
 public:
  State(const Layout& layout, const LivePlayerSettings& settings)
      : renderer(std::make_unique<Renderer::State>(layout, settings.render,
                                                   Renderer::State::Pace::small_blocks)),
        latency_ms_(settings.latency_ms),
        buffer_bytes_(settings.buffer_bytes),
        decoder_({.limits = settings.render.limits, .diagnostics = settings.render.diagnostics}),
        parser_({.limits = settings.render.limits}, unheard_),
        queue_(settings.buffer_bytes, settings.render.limits.preallocate) {
    constexpr std::size_t least_buffer = 4096;
    if (buffer_bytes_ < least_buffer)
      throw std::invalid_argument("buffer_bytes is too small to hold a frame");
  }

  void push(Bytes bytes) {
    if (!renderer.state_) return;
    follow_reset();
    decoder_.push(bytes);
    for (Decoder::Step step; (step = decoder_.next()) < Decoder::Step::need_input;) {
      if (step == Decoder::Step::frame) receive(stamp_of(decoder_.frame()));
    }
  }

  std::size_t read(PlanarOutput out, std::size_t samples) {
    if (!renderer.state_) return 0;
    follow_reset();
    std::size_t missing = 0;
    for (std::size_t done = 0; done < samples;) {
      if (chain().left() == 0) missing += start_more(std::min(samples - done, max_frame_duration));
      const std::size_t count = std::min(samples - done, chain().left());
      chain().take(out, done, count);
      done += count;
    }
    return samples - missing;
  }

  [[nodiscard]] std::size_t buffered() const {
    if (!renderer.state_) return 0;
    return static_cast<std::size_t>(chain().left() + queue_.samples() - to_skip_);
  }

  Renderer renderer;
  std::uint32_t sample_rate = 0;

 private:
  [[nodiscard]] Renderer::State& chain() const { return *renderer.state_; }

  void follow_reset() {
    if (!chain().was_reset()) return;
    decoder_.reset();
    queue_.clear();
    last_.reset();
    behind_ = to_skip_ = most_buffered_ = 0;
  }

  void receive(const FrameStamp& stamp) {
    if (is_repeat(stamp)) return;
    if (sample_rate == 0) sample_rate = stamp.sample_rate;
    const bool follows_last = gap_before(stamp) == 0U;
    const FrameQueue::Entry entry{
        .wait = wait_before(stamp), .duration = stamp.duration, .follows_last = follows_last};
    last_ = stamp;
    is_dry_ = false;
    enqueue(entry);
    if (behind_ != 0 && queue_.samples() - to_skip_ >= behind_ + stamp.duration) {
      to_skip_ += behind_;
      behind_ = 0;
    }
    if (behind_ == 0) has_run_dry_twice_ = false;
    if (follows_last) most_buffered_ = std::max<std::uint64_t>(most_buffered_, buffered());
  }

  /// Nothing if the frame is not later in the same programme.
  [[nodiscard]] std::optional<std::uint64_t> gap_before(const FrameStamp& stamp) const {
    if (!last_ || last_->program != stamp.program || last_->sample_rate != stamp.sample_rate)
      return std::nullopt;
    const std::uint64_t due = last_->offset + last_->duration;
    return stamp.offset >= due ? std::optional(stamp.offset - due) : std::nullopt;
  }

  /// Going back by more than a second is a sender that has started again.
  [[nodiscard]] bool is_repeat(const FrameStamp& stamp) const {
    return last_ && last_->program == stamp.program && last_->sample_rate == stamp.sample_rate &&
           stamp.offset <= last_->offset && last_->offset - stamp.offset < stamp.sample_rate &&
           last_->duration != 0;
  }

  std::uint64_t wait_before(const FrameStamp& stamp) {
    const std::uint64_t latency = std::uint64_t{latency_ms_} * stamp.sample_rate / 1000;
    const std::optional<std::uint64_t> gap = gap_before(stamp);
    // No outage can be longer than the silence heard and the audio that was in hand to cover it.
    const std::uint64_t cover = std::max(most_buffered_, latency + stamp.duration);
    if (!gap || *gap > behind_ + cover) {
      behind_ = 0;
      return is_dry_ || !last_ ? latency : 0;
    }
    const std::uint64_t heard = std::min(*gap, behind_);
    behind_ -= heard;
    if (*gap != 0 || !has_run_dry_twice_ || !is_dry_) return *gap - heard;
    // The sender's clock is slow, or the path has grown longer: build up the margin again.
    behind_ += latency;
    return latency;
  }

  void enqueue(FrameQueue::Entry entry) {
    if (queue_.push(entry, decoder_.bytes())) return;
    // Starting afresh is one break, where making just enough room would be one in every frame.
    chain().findings().report(rule::buffer_full, {}, {}, static_cast<double>(buffer_bytes_));
    queue_.clear();
    behind_ = to_skip_ = most_buffered_ = 0;
    entry.wait = std::uint64_t{latency_ms_} * last_->sample_rate / 1000;
    entry.follows_last = false;
    if (!queue_.push(entry, decoder_.bytes())) last_.reset();
  }

  /// Starts the next frame, or at most `wanted` samples of silence. Returns how many of those are
  /// for want of input.
  std::size_t start_more(std::size_t wanted) {
    if (queue_.empty()) {
      if (!is_dry_) has_run_dry_twice_ = behind_ != 0;
      is_dry_ = true;
      if (last_) behind_ += wanted;
      chain().start_gap(wanted);
      return wanted;
    }
    if (to_skip_ != 0 || !queue_.front().follows_last) chain().break_off();
    to_skip_ -= queue_.take_wait(to_skip_);
    if (queue_.front().wait != 0) {
      chain().start_gap(static_cast<std::size_t>(queue_.take_wait(wanted)));
      return 0;
    }
    const std::uint64_t skipped = std::min<std::uint64_t>(to_skip_, queue_.front().duration);
    to_skip_ -= skipped;
    if (skipped < queue_.front().duration) {
      start_first_frame();
      chain().skip(static_cast<std::size_t>(skipped));
    }
    queue_.pop();
    return 0;
  }

  void start_first_frame() {
    const Frame* frame = parser_.parse_again(queue_.front_bytes());
    if (frame == nullptr) return chain().start_gap(queue_.front().duration);
    chain().start_frame(*frame);
    sample_rate = frame->sample_rate;
  }

  std::uint32_t latency_ms_;
  std::size_t buffer_bytes_;
  Decoder decoder_;
  Reporter unheard_{nullptr, Reporter::Mode::playing};
  FrameParser parser_;
  FrameQueue queue_;
  std::optional<FrameStamp> last_;  ///< The last frame received.
  std::uint64_t behind_ = 0;
  std::uint64_t to_skip_ = 0;  ///< Of the samples in the queue.
  std::uint64_t most_buffered_ = 0;
  bool is_dry_ = false;
  bool has_run_dry_twice_ = false;  ///< It ran dry while it was still behind from the time before.
};

LivePlayer::LivePlayer(const Layout& layout, const LivePlayerSettings& settings)
    : state_(std::make_unique<State>(layout, settings)) {}
LivePlayer::LivePlayer(LivePlayer&&) noexcept = default;
LivePlayer& LivePlayer::operator=(LivePlayer&&) noexcept = default;
LivePlayer::~LivePlayer() = default;

void LivePlayer::push(Bytes bytes) noexcept {
  if (state_) state_->push(bytes);
}
std::size_t LivePlayer::read(PlanarOutput out, std::size_t samples) noexcept {
  return state_ ? state_->read(out, samples) : 0;
}
std::size_t LivePlayer::buffered() const noexcept {
  return state_ ? state_->buffered() : 0;
}
std::uint32_t LivePlayer::sample_rate() const noexcept {
  return state_ ? state_->sample_rate : 0;
}
Renderer& LivePlayer::renderer() noexcept {
  return state_ ? state_->renderer : Renderer::moved_from();
}

}  // namespace mda
