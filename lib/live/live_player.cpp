// The LivePlayer: frames are found as their bytes arrive, wait in a queue, and play on the clock.
//
// The clock counts the samples read. A frame's turn follows from the one before it, so an outage
// moves nothing. Three things keep the latency steady when that is not enough:
// - A frame that has missed its turn waits the latency afresh. If later ones show that it was only
//   held up, the delay that this added is skipped.
// - A frame that goes back in time is queued on trial. It was a repeat if the programme carries on
//   before its turn, and otherwise the sender has started again.
// - Any other error is corrected once it has lasted a second.
#include <algorithm>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "codec/frame_parser.hpp"
#include "live/frame_queue.hpp"
#include "live/lead_watch.hpp"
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
        sink_(renderer.state_->sink()),
        latency_ms_(settings.latency_ms),
        buffer_bytes_(settings.buffer_bytes),
        decoder_(sink_->guarded(DecoderSettings{.limits = settings.render.limits})),
        parser_({.limits = settings.render.limits}, unheard_),
        queue_(settings.buffer_bytes, settings.render.limits.preallocate) {
    constexpr std::size_t least_buffer = 4096;
    if (buffer_bytes_ < least_buffer)
      throw std::invalid_argument("buffer_bytes is too small to hold a frame");
  }

  void push(Bytes bytes) {
    if (refuses_call()) return;
    follow_reset();
    decoder_.push(bytes);
    for (Decoder::Step step; (step = decoder_.next()) < Decoder::Step::need_input;) {
      if (step == Decoder::Step::frame) receive(stamp_of(decoder_.frame()));
    }
  }

  std::size_t read(PlanarOutput out, std::size_t samples) {
    if (refuses_call()) return 0;
    follow_reset();
    std::size_t missing = 0;
    for (std::size_t done = 0; done < samples;) {
      if (chain().left() == 0) missing += start_more(std::min(samples - done, max_frame_duration));
      const std::size_t count = std::min(samples - done, chain().left());
      chain().take(out, done, count);
      done += count;
    }
    now_ += static_cast<std::int64_t>(samples);
    watch_.pass(static_cast<std::int64_t>(samples));
    return samples - missing;
  }

  [[nodiscard]] std::size_t buffered() const {
    if (!renderer.state_) return 0;
    return static_cast<std::size_t>(chain().left() + queue_.samples() - to_skip_);
  }

  Renderer renderer;
  std::uint32_t sample_rate = 0;

 private:
  struct Queued {
    FrameStamp stamp;
    std::size_t hash = 0;      ///< Of its bytes.
    std::int64_t ends_at = 0;  ///< On the clock.
  };

  [[nodiscard]] Renderer::State& chain() const { return *renderer.state_; }

  [[nodiscard]] bool refuses_call() const {
    return sink_->refuses_call() || renderer.refuses_call();
  }

  void follow_reset() {
    if (!chain().was_reset()) return;
    decoder_.reset();
    forget_frames();
  }

  void forget_frames() {
    queue_.clear();
    last_.reset();
    on_trial_ = 0;
    to_skip_ = 0;
    forget_timing();
  }

  void forget_timing() {
    watch_ = {};
    added_delay_ = most_buffered_ = 0;
    has_just_caught_up_ = has_just_restarted_ = false;
  }

  [[nodiscard]] std::int64_t latency_of(const FrameStamp& stamp) const {
    return static_cast<std::int64_t>(std::uint64_t{latency_ms_} * stamp.sample_rate / 1000);
  }

  [[nodiscard]] std::int64_t queue_end() const {
    return now_ + static_cast<std::int64_t>(buffered());
  }

  static bool is_same_program(const FrameStamp& a, const FrameStamp& b) {
    return a.program == b.program && a.sample_rate == b.sample_rate;
  }

  static bool goes_back(const FrameStamp& stamp, const Queued& from) {
    return is_same_program(stamp, from.stamp) && stamp.offset < from.stamp.end();
  }

  [[nodiscard]] bool follows_last(const FrameStamp& stamp) const {
    return last_ && is_same_program(stamp, last_->stamp) && stamp.offset == last_->stamp.end();
  }

  void receive(const FrameStamp& stamp) {
    if (sample_rate == 0) sample_rate = stamp.sample_rate;
    const Bytes bytes = decoder_.bytes();
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    const Queued frame{stamp, std::hash<std::string_view>{}(text)};
    if (on_trial_ != 0) judge_trial(frame);

    const bool is_old = last_ && goes_back(stamp, *last_);
    if (is_old && (on_trial_ != 0 || frame.hash == last_->hash)) return;
    if (is_old) before_trial_ = *last_;
    if (is_old || on_trial_ != 0) return receive_on_trial(frame);

    if (const std::optional<std::int64_t> turn = turn_of(stamp))
      return receive_in_turn(frame, *turn);
    // One programme joins the next without a break, if it comes in time for that.
    const bool joins = last_ && !is_same_program(stamp, last_->stamp) && last_->ends_at >= now_;
    forget_timing();
    enqueue(frame, joins ? queue_end() : fresh_turn(stamp));
  }

  void judge_trial(const Queued& frame) {
    const bool is_old = goes_back(frame.stamp, before_trial_);
    // A run of repeats leads up to the newest frame just as a restart does, but with the same
    // bytes.
    if (is_old && frame.hash != before_trial_.hash) return;
    if (!is_old && follows_last(frame.stamp)) return accept_restart();
    queue_.keep_first(queue_.size() - on_trial_);
    on_trial_ = 0;
    last_ = before_trial_;
  }

  void receive_on_trial(const Queued& frame) {
    const std::int64_t turn = turn_of(frame.stamp).value_or(fresh_turn(frame.stamp));
    // What may be a repeat is not worth an overflow.
    if (try_enqueue(frame, turn)) ++on_trial_;
  }

  void accept_restart() {
    on_trial_ = 0;
    forget_timing();
    has_just_restarted_ = true;
  }

  [[nodiscard]] std::int64_t fresh_turn(const FrameStamp& stamp) const {
    return std::max(queue_end(), now_ + latency_of(stamp));
  }

  /// When the frame is due on the clock, if that follows from the last one.
  [[nodiscard]] std::optional<std::int64_t> turn_of(const FrameStamp& stamp) const {
    if (!last_ || starts_program(last_->stamp, stamp)) return std::nullopt;
    const std::uint64_t gap = stamp.offset - last_->stamp.end();
    // The restart may have been a stray frame in an outage, which says nothing of the time.
    if (gap != 0 && has_just_restarted_) return std::nullopt;
    // No outage can be longer than the silence heard and the audio that was in hand to cover it.
    const std::int64_t silence = std::max<std::int64_t>(now_ - last_->ends_at, 0) + added_delay_;
    const std::int64_t cover = std::max(most_buffered_, latency_of(stamp) + stamp.duration);
    if (gap > static_cast<std::uint64_t>(silence + cover)) return std::nullopt;
    return last_->ends_at + static_cast<std::int64_t>(gap);
  }

  void receive_in_turn(const Queued& frame, std::int64_t turn) {
    const std::int64_t latency = latency_of(frame.stamp);
    const std::int64_t lead = turn - now_;
    if (lead < 0) {
      // If catching up has only led to another late frame, the longer delay is the right one.
      if (!has_just_caught_up_) added_delay_ += latency - lead;
      watch_ = {};
      return enqueue(frame, now_ + latency);
    }
    const bool is_in_step = follows_last(frame.stamp);
    const std::int64_t correction = correction_for(lead, frame.stamp);
    enqueue(frame, turn + std::max<std::int64_t>(correction, 0));
    if (correction < 0) skip(-correction);
    if (is_in_step) most_buffered_ = std::max(most_buffered_, queue_end() - now_);
  }

  /// The samples to add to the delay, now that a frame has come `lead` before its turn.
  std::int64_t correction_for(std::int64_t lead, const FrameStamp& stamp) {
    const std::int64_t latency = latency_of(stamp);
    if (added_delay_ != 0 && lead - added_delay_ >= latency / 2) {
      has_just_caught_up_ = true;
      watch_ = {};
      return -added_delay_;
    }
    const std::optional<LeadWatch::Verdict> verdict =
        watch_.arrive(lead, latency, stamp.sample_rate);
    if (!verdict) return 0;
    has_just_caught_up_ = has_just_restarted_ = false;
    if (verdict->is_steady) added_delay_ = 0;
    if (verdict->correction != 0) {
      chain().findings().report(rule::latency_corrected, {}, {},
                                static_cast<double>(verdict->correction));
    }
    return verdict->correction;
  }

  void skip(std::int64_t samples) {
    // The frame that is playing is not cut short.
    samples = std::min(samples, static_cast<std::int64_t>(queue_.samples() - to_skip_));
    to_skip_ += static_cast<std::uint64_t>(samples);
    if (last_) last_->ends_at -= samples;
    added_delay_ -= std::min(added_delay_, samples);
    most_buffered_ = 0;
  }

  [[nodiscard]] bool try_enqueue(Queued frame, std::int64_t turn) {
    const std::int64_t wait = std::max<std::int64_t>(turn - queue_end(), 0);
    const FrameQueue::Entry entry{.wait = static_cast<std::uint64_t>(wait),
                                  .duration = frame.stamp.duration,
                                  .follows_last = follows_last(frame.stamp) && wait == 0};
    if (!queue_.push(entry, decoder_.bytes())) return false;
    frame.ends_at = queue_end();
    last_ = frame;
    return true;
  }

  void enqueue(const Queued& frame, std::int64_t turn) {
    if (try_enqueue(frame, turn)) return;
    // Starting afresh is one break, where making just enough room would be one in every frame.
    chain().findings().report(rule::buffer_full, {}, {}, static_cast<double>(buffer_bytes_));
    forget_frames();
    static_cast<void>(try_enqueue(frame, fresh_turn(frame.stamp)));
  }

  /// Starts the next frame, or at most `wanted` samples of silence. Returns how many of those are
  /// for want of input.
  std::size_t start_more(std::size_t wanted) {
    if (queue_.empty()) {
      chain().start_gap(wanted);
      return wanted;
    }
    if (to_skip_ != 0 || !queue_.front().follows_last) chain().break_off();
    to_skip_ -= queue_.take_wait(to_skip_);
    if (queue_.front().wait != 0) {
      chain().start_gap(static_cast<std::size_t>(queue_.take_wait(wanted)));
      return 0;
    }
    if (queue_.size() == on_trial_) accept_restart();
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

  std::shared_ptr<SinkGuard> sink_;
  std::uint32_t latency_ms_;
  std::size_t buffer_bytes_;
  Decoder decoder_;
  Reporter unheard_{nullptr, Reporter::Mode::playing};
  FrameParser parser_;
  FrameQueue queue_;
  std::uint64_t to_skip_ = 0;  ///< Of the samples in the queue.
  std::int64_t now_ = 0;
  std::optional<Queued> last_;
  std::size_t on_trial_ = 0;  ///< The frames at the back of the queue that may be repeats.
  Queued before_trial_;
  LeadWatch watch_;
  std::int64_t added_delay_ = 0;  ///< By frames that missed their turn.
  std::int64_t most_buffered_ = 0;
  // Each of these lasts until the watch's next verdict.
  bool has_just_caught_up_ = false;
  bool has_just_restarted_ = false;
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
