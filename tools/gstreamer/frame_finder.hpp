// From buffers that are cut anywhere, to whole frames with GStreamer's times.
#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "flow/frames.hpp"
#include "gstreamer/handles.hpp"
#include "mda/codec.hpp"
#include "model/continuity.hpp"

namespace mda::gst {

struct TimedFrame {
  const Frame& frame;
  Bytes bytes;
  StartPoint point;  ///< Its byte, and its time by the stream alone.
  GstClockTime begin;
  GstClockTime end;
};

/// A stream of bytes counts from its first frame, as the tools do. A stream that comes with time
/// stamps is moved to agree with them. What is lost shows as time between two frames.
class FrameFinder : private DiagnosticSink {
 public:
  using Take = std::function<void(const TimedFrame&)>;

  FrameFinder(DiagnosticSink& findings, Take take);

  void set_caps(GstEvent* caps);
  /// The next byte is this one, whose time is known.
  void start_at(const StartPoint& point);
  /// The times are those of the buffers to come, or else count from `start`.
  void start_timed(GstClockTime start);

  void push(BufferRef buffer);
  /// Gives any frame that is held back. More bytes may follow.
  void drain();
  /// The same at the end of the stream. Throws if there were bytes, but never a frame.
  void finish();

  /// The end of all that has been found, damaged frames included.
  [[nodiscard]] GstClockTime time() const;
  /// How long a frame may be held after the time stamp of its first byte.
  [[nodiscard]] GstClockTime latency() const;
  /// From the caps; 0 if they do not say.
  [[nodiscard]] std::uint32_t stated_rate() const { return stated_rate_; }
  [[nodiscard]] bool is_timed() const { return is_timed_; }
  [[nodiscard]] bool is_framed() const { return is_framed_; }

 private:
  struct BufferTime {
    std::uint64_t end;  ///< The byte after the buffer.
    GstClockTime time;
  };

  void report(const Diagnostic& diagnostic) noexcept override;
  void take_frames();
  void take_frame();
  void follow_time_stamp(const FrameStamp& frame);

  DiagnosticSink& findings_;
  Take take_;
  Decoder decoder_;
  std::unique_ptr<MappedBuffer> lent_;
  std::uint64_t position_ = 0;  ///< Of the next byte to be pushed.
  Clock clock_;
  std::optional<FrameStamp> last_;
  GstClockTimeDiff origin_ = 0;  ///< The time at which the clock stood at 0.
  std::deque<BufferTime> buffer_times_;
  GstClockTime longest_frame_ = 0;
  std::uint32_t stated_rate_ = 0;
  bool is_framed_ = false;
  bool is_timed_ = false;
  bool has_time_stamp_ = false;
  bool has_read_start_ = false;  ///< Bytes from the start of the stream have come.
  bool has_found_frame_ = false;
};

}  // namespace mda::gst
