#include "gstreamer/frame_finder.hpp"

#include <cstdlib>

#include "codec/rules.hpp"
#include "gstreamer/element.hpp"

namespace mda::gst {

FrameFinder::FrameFinder(DiagnosticSink& findings, Take take)
    : findings_(findings), take_(std::move(take)), decoder_({.diagnostics = this}) {}

void FrameFinder::set_caps(GstEvent* caps) {
  GstCaps* stated = nullptr;
  gst_event_parse_caps(caps, &stated);
  gboolean is_framed = FALSE;
  int rate = 0;
  gst_structure_get_boolean(gst_caps_get_structure(stated, 0), "framed", &is_framed);
  gst_structure_get_int(gst_caps_get_structure(stated, 0), "rate", &rate);
  is_framed_ = is_framed;
  stated_rate_ = static_cast<std::uint32_t>(std::max(rate, 0));
}

void FrameFinder::start_at(const StartPoint& point) {
  decoder_ = Decoder({.first_byte = point.place, .diagnostics = this});
  lent_.reset();
  position_ = point.place;
  clock_ = point.clock;
  last_.reset();
  origin_ = 0;
  buffer_times_.clear();
  is_timed_ = has_time_stamp_ = has_read_start_ = false;
}

void FrameFinder::start_timed(GstClockTime start) {
  start_at({});
  origin_ = static_cast<GstClockTimeDiff>(start);
  is_timed_ = true;
}

void FrameFinder::push(BufferRef buffer) {
  const GstClockTime time = GST_BUFFER_PTS(buffer.get());
  lent_ = std::make_unique<MappedBuffer>(std::move(buffer));
  if (lent_->bytes().empty()) return;
  has_read_start_ |= position_ == 0;
  position_ += lent_->bytes().size();
  if (is_timed_) {
    constexpr std::size_t most_buffers = 1 << 16;  // Junk may go on for ever.
    if (buffer_times_.size() == most_buffers) buffer_times_.pop_front();
    buffer_times_.push_back({position_, time});
  }
  decoder_.push(lent_->bytes());
  take_frames();
  lent_.reset();
}

void FrameFinder::drain() {
  decoder_.finish();
  take_frames();
  decoder_.reset(position_);
}

void FrameFinder::finish() {
  drain();
  if (has_read_start_ && !has_found_frame_)
    throw std::runtime_error("this is not MDA, or has no whole frame");
}

GstClockTime FrameFinder::time() const {
  return static_cast<GstClockTime>(origin_) + time_of(clock_);
}

GstClockTime FrameFinder::latency() const {
  return is_timed_ && !is_framed_ ? longest_frame_ : 0;
}

void FrameFinder::report(const Diagnostic& diagnostic) noexcept {
  // That is for finish() to judge, since a drain is not the end.
  if (diagnostic.rule.code != rule::stream_empty.code) findings_.report(diagnostic);
}

void FrameFinder::take_frames() {
  // The rest of the buffer is read even if downstream stops, since the stream may go on after it.
  std::optional<GstFlowReturn> refusal;
  for (Decoder::Step step{}; (step = decoder_.next()) < Decoder::Step::need_input;) {
    if (step == Decoder::Step::gap) clock_.advance(decoder_.gap());
    if (step != Decoder::Step::frame) continue;
    try {
      take_frame();
    } catch (const FlowStopped& stopped) {
      refusal = refusal.value_or(stopped.flow);
    }
  }
  if (refusal) throw FlowStopped(*refusal);
}

void FrameFinder::take_frame() {
  const Frame& frame = decoder_.frame();
  constexpr std::uint32_t highest_rate = 768000;
  if (frame.sample_rate == 0 || frame.sample_rate > highest_rate)
    throw std::runtime_error("a sample rate of " + std::to_string(frame.sample_rate) +
                             " Hz cannot be played");
  has_found_frame_ = true;
  clock_.set_rate(frame.sample_rate);
  follow_time_stamp(stamp_of(frame));
  last_ = stamp_of(frame);
  const StartPoint point{clock_, decoder_.byte_offset()};
  const GstClockTime begin = time();
  clock_.advance(frame.duration);
  longest_frame_ = std::max(longest_frame_, time_of(frame.duration, frame.sample_rate));
  take_({frame, decoder_.bytes(), point, begin, time()});
}

void FrameFinder::follow_time_stamp(const FrameStamp& frame) {
  while (!buffer_times_.empty() && buffer_times_.front().end <= decoder_.byte_offset())
    buffer_times_.pop_front();
  if (buffer_times_.empty()) return;
  const GstClockTime stamp = buffer_times_.front().time;
  if (!GST_CLOCK_TIME_IS_VALID(stamp)) return;
  buffer_times_.front().time = GST_CLOCK_TIME_NONE;  // It is that of the buffer's first frame.

  const GstClockTimeDiff lateness = GST_CLOCK_DIFF(time(), stamp);
  bool follows = !has_time_stamp_;
  if (is_framed_) {
    const bool carries_on = !starts_program(last_, frame) && frame.offset == last_->end();
    follows |= !carries_on || static_cast<GstClockTime>(std::abs(lateness)) > jitter_tolerance;
  } else {
    // These are times of arrival. They matter only when the sender has paused or fallen behind,
    // or when a frame comes again, which would otherwise add to the delay for ever.
    constexpr GstClockTimeDiff longest_delay = 200 * GST_MSECOND;
    const bool goes_back = last_ && frame.program == last_->program && frame.offset < last_->end();
    follows |= lateness > longest_delay || goes_back;
  }
  if (follows) origin_ += lateness;
  has_time_stamp_ = true;
}

}  // namespace mda::gst
