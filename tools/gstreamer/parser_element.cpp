// mdaparse: a buffer for each frame, with its time, and a gap event for each loss.
//
// It pulls from a source that allows it, and can then measure the duration and search for any time.
// If it is pushed bytes, a seek goes to the latest frame that it knows of, and reads on from there.
#include <mutex>

#include "gstreamer/elements.hpp"
#include "gstreamer/frame_finder.hpp"
#include "gstreamer/stream_index.hpp"

namespace mda::gst {
namespace {

/// Frames start this long before a segment, by when a renderer's filters have settled. One frame
/// more gives the gains that it ramps from.
constexpr GstClockTime pre_roll = 250 * GST_MSECOND;

struct SeekRequest {
  explicit SeekRequest(GstEvent* event) : seqnum(gst_event_get_seqnum(event)) {
    gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  }

  [[nodiscard]] bool has(GstSeekFlags flag) const { return (flags & flag) != 0; }
  [[nodiscard]] bool apply_to(GstSegment& segment) const {
    return gst_segment_do_seek(&segment, rate, format, flags, start_type, start, stop_type, stop,
                               nullptr);
  }

  guint32 seqnum;
  gdouble rate = 1;
  GstFormat format = GST_FORMAT_TIME;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  GstSeekType start_type = GST_SEEK_TYPE_NONE;
  GstSeekType stop_type = GST_SEEK_TYPE_NONE;
  gint64 start = 0;
  gint64 stop = 0;
};

class ParserElement : public Element {
 public:
  explicit ParserElement(GstElement* element) : Element(element) {
    gst_pad_set_activate_function(sink_, choose_mode);
    gst_pad_set_activatemode_function(sink_, activate_mode);
    ParserElement::stop();
  }

  void stop() override {
    finder_.emplace(*this, [this](const TimedFrame& found) { take(found); });
    const std::lock_guard lock(mutex_);
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    index_ = {};
    byte_seek_.reset();
    seqnum_ = GST_SEQNUM_INVALID;
    rate_ = 0;
    has_opened_ = is_counting_ = false;
    needs_search_ = true;
    begin_segment(GST_CLOCK_TIME_NONE);
  }

  void chain(BufferRef buffer) override { finder_->push(std::move(buffer)); }

  bool sink_event(EventRef event) override {
    switch (event->type) {
      case GST_EVENT_CAPS:
        finder_->set_caps(event.get());
        return true;
      case GST_EVENT_SEGMENT:
        guarded([this] { finder_->drain(); });
        follow_segment(event.get());
        return true;
      case GST_EVENT_GAP:
        follow_gap(event.get());
        return true;
      case GST_EVENT_FLUSH_STOP:
        finder_->is_timed() ? finder_->start_timed(segment_.start) : finder_->start_at({});
        begin_segment(GST_CLOCK_TIME_NONE);
        break;
      case GST_EVENT_EOS:
        guarded([this] { finish(); });
        break;
      default:
        break;
    }
    return pass_on(std::move(event));
  }

  bool source_event(EventRef event) override {
    if (event->type != GST_EVENT_SEEK) return Element::source_event(std::move(event));
    const SeekRequest request(event.get());
    if (request.format != GST_FORMAT_TIME) return false;
    if (!is_pulling() && Element::source_event(std::move(event))) return true;
    if (request.rate <= 0 || request.has(GST_SEEK_FLAG_INSTANT_RATE_CHANGE)) return false;
    if (request.seqnum == seqnum_) return true;  // Each sink sends its own copy.
    return is_pulling() ? seek_by_pulling(request) : seek_upstream(request);
  }

  bool source_query(GstQuery* query) override {
    const bool is_answered = Element::source_query(query);
    const GstSegment segment = current_segment();
    GstFormat format = GST_FORMAT_UNDEFINED;
    if (query->type == GST_QUERY_DURATION && !is_answered) {
      gst_query_parse_duration(query, &format, nullptr);
      if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(segment.duration)) return false;
      gst_query_set_duration(query, format, static_cast<gint64>(segment.duration));
      return true;
    }
    if (query->type == GST_QUERY_POSITION && !is_answered) {
      gst_query_parse_position(query, &format, nullptr);
      if (format != GST_FORMAT_TIME) return false;
      const guint64 position = gst_segment_to_stream_time(&segment, format, segment.position);
      gst_query_set_position(query, format, static_cast<gint64>(position));
      return true;
    }
    if (query->type == GST_QUERY_SEEKING && (is_pulling() || can_seek_bytes())) {
      gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
      gst_query_set_seeking(query, format, format == GST_FORMAT_TIME, 0,
                            static_cast<gint64>(segment.duration));
      return true;
    }
    return is_answered;
  }

 private:
  /// A seek that has been asked of upstream, and whose segment has yet to come.
  struct ByteSeek {
    StartPoint point;
    GstSegment segment;
  };

  // Giving out frames.

  /// `time` is where the bytes to come begin, if that is known.
  void begin_segment(GstClockTime time) {
    next_time_ = time;
    held_.reset();
    needs_segment_ = is_discontinuous_ = true;
  }

  void take(const TimedFrame& found) {
    if (is_counting_) {
      const std::lock_guard lock(mutex_);
      index_.add(found.point);
    }
    set_latency(finder_->latency());
    BufferRef buffer = buffer_with(found.bytes);
    GST_BUFFER_PTS(buffer.get()) = GST_BUFFER_DTS(buffer.get()) = found.begin;
    GST_BUFFER_DURATION(buffer.get()) = found.end - found.begin;
    if (!finder_->is_timed() && found.end + pre_roll <= segment_.start) {
      held_ = std::move(buffer);
      held_rate_ = found.frame.sample_rate;
      next_time_ = found.begin;
      return;
    }
    if (held_) send(std::move(held_), held_rate_);
    send(std::move(buffer), found.frame.sample_rate);
  }

  void send(BufferRef buffer, std::uint32_t rate) {
    const GstClockTime begin = GST_BUFFER_PTS(buffer.get());
    const GstClockTime end = begin + GST_BUFFER_DURATION(buffer.get());
    announce(rate);
    send_gap_until(begin);
    if (begin >= segment_.stop) throw FlowStopped(GST_FLOW_EOS);
    if (is_discontinuous_ || samples_between(begin, next_time_, rate) != 0)
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    is_discontinuous_ = false;
    move_to(end);
    push(std::move(buffer));
  }

  void announce(std::uint32_t rate) {
    const bool is_first = rate_ == 0;
    if (rate != rate_) push(framed_caps(rate));
    rate_ = rate;
    if (needs_segment_) push(numbered(gst_event_new_segment(&segment_)));
    needs_segment_ = false;
    if (is_first) push(gst_event_new_tag(gst_tag_list_new(GST_TAG_AUDIO_CODEC, "MDA", nullptr)));
  }

  void send_gap_until(GstClockTime time) {
    time = std::min(time, segment_.stop);
    if (samples_between(next_time_, time, rate_) == 0) return;
    push(gst_event_new_gap(next_time_, time - next_time_));
    is_discontinuous_ = true;
    move_to(time);
  }

  void move_to(GstClockTime time) {
    next_time_ = time;
    const std::lock_guard lock(mutex_);
    segment_.position = std::clamp(time, segment_.start, segment_.stop);
  }

  void finish() {
    finder_->finish();
    // After a seek beyond the end, this frame is all that tells downstream the format.
    if (held_) send(std::move(held_), held_rate_);
    if (rate_ == 0) return;
    announce(rate_);
    send_gap_until(finder_->time());
    if (is_counting_ && finder_->time() < segment_.stop) set_duration(finder_->time());
  }

  void set_duration(GstClockTime duration) {
    if (duration == segment_.duration) return;
    {
      const std::lock_guard lock(mutex_);
      segment_.duration = duration;
    }
    post(gst_message_new_duration_changed(object()));
  }

  [[nodiscard]] GstSegment current_segment() const {
    const std::lock_guard lock(mutex_);
    return segment_;
  }

  [[nodiscard]] GstEvent* numbered(GstEvent* event) const {
    if (const guint32 seqnum = seqnum_; seqnum != GST_SEQNUM_INVALID)
      gst_event_set_seqnum(event, seqnum);
    return event;
  }

  // Being pushed.

  void follow_segment(GstEvent* event) {
    const GstSegment* given = nullptr;
    gst_event_parse_segment(event, &given);
    const std::lock_guard lock(mutex_);
    seqnum_ = gst_event_get_seqnum(event);
    if (given->format == GST_FORMAT_TIME) {
      segment_ = *given;
      is_counting_ = false;
      finder_->start_timed(given->start);
      return begin_segment(GST_CLOCK_TIME_NONE);
    }
    StartPoint point{.place = given->start};
    if (byte_seek_ && byte_seek_->point.place == given->start) {
      point = byte_seek_->point;
      segment_ = byte_seek_->segment;
    } else {
      // Another stream, or a seek by someone else. It starts when the last one has played.
      const guint64 played = gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, next_time_);
      gst_segment_init(&segment_, GST_FORMAT_TIME);
      if (GST_CLOCK_TIME_IS_VALID(played)) segment_.base = played;
      index_ = {};
    }
    is_counting_ = byte_seek_ || given->start == 0;
    byte_seek_.reset();
    finder_->start_at(point);
    begin_segment(time_of(point.clock));
  }

  void follow_gap(GstEvent* event) {
    GstClockTime begin = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(event, &begin, &duration);
    // Where frames come in pieces, only their own times can say what was lost.
    if (!finder_->is_timed() || !finder_->is_framed()) return;
    finder_->drain();
    const std::uint32_t rate = rate_ != 0 ? rate_ : finder_->stated_rate();
    if (!GST_CLOCK_TIME_IS_VALID(next_time_)) next_time_ = begin;
    if (rate == 0) return;
    announce(rate);
    send_gap_until(GST_CLOCK_TIME_IS_VALID(duration) ? begin + duration : begin);
  }

  [[nodiscard]] bool can_seek_bytes() const {
    const QueryRef query(gst_query_new_seeking(GST_FORMAT_BYTES));
    gboolean can_seek = FALSE;
    if (is_counting_ && gst_pad_peer_query(sink_, query.get()))
      gst_query_parse_seeking(query.get(), nullptr, &can_seek, nullptr, nullptr);
    return can_seek;
  }

  bool seek_upstream(const SeekRequest& request) {
    GstSegment segment = current_segment();
    if (request.has(GST_SEEK_FLAG_SEGMENT) || !can_seek_bytes() || !request.apply_to(segment))
      return false;
    std::unique_lock lock(mutex_);
    const StartPoint point = index_.known_before(earliest_needed(segment));
    byte_seek_ = {point, segment};
    lock.unlock();
    GstEvent* event = gst_event_new_seek(
        1, GST_FORMAT_BYTES, static_cast<GstSeekFlags>(request.flags & GST_SEEK_FLAG_FLUSH),
        GST_SEEK_TYPE_SET, static_cast<gint64>(point.place), GST_SEEK_TYPE_NONE, 0);
    gst_event_set_seqnum(event, request.seqnum);
    if (gst_pad_push_event(sink_, event)) return true;
    lock.lock();
    byte_seek_.reset();
    return false;
  }

  static GstClockTime earliest_needed(const GstSegment& segment) {
    const GstClockTime lead = pre_roll + time_of(UINT16_MAX, 48000);
    return segment.start - std::min(segment.start, lead);
  }

  // Pulling. Only the pad's task uses the index then.

  static gboolean choose_mode(GstPad* pad, GstObject* /*parent*/) {
    const QueryRef query(gst_query_new_scheduling());
    const bool can_pull = gst_pad_peer_query(pad, query.get()) &&
                          gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL,
                                                                   GST_SCHEDULING_FLAG_SEEKABLE);
    return (can_pull && gst_pad_activate_mode(pad, GST_PAD_MODE_PULL, TRUE)) ||
           gst_pad_activate_mode(pad, GST_PAD_MODE_PUSH, TRUE);
  }

  static gboolean activate_mode(GstPad* pad, GstObject* parent, GstPadMode mode, gboolean active) {
    if (mode != GST_PAD_MODE_PULL) return TRUE;
    return active ? static_cast<ParserElement&>(of(parent)).start_task() : gst_pad_stop_task(pad);
  }

  [[nodiscard]] bool is_pulling() const { return GST_PAD_MODE(sink_) == GST_PAD_MODE_PULL; }

  bool start_task() {
    const auto run = [](gpointer data) {
      auto& self = *static_cast<ParserElement*>(data);
      const GstFlowReturn flow = self.guarded([&self] { self.pull_more(); });
      if (flow != GST_FLOW_OK) self.pause_task(flow);
    };
    return gst_pad_start_task(sink_, run, this, nullptr);
  }

  /// Null at the end.
  BufferRef pull(std::uint64_t position, std::size_t count) {
    GstBuffer* buffer = nullptr;
    const GstFlowReturn flow =
        gst_pad_pull_range(sink_, position, static_cast<guint>(count), &buffer);
    if (flow != GST_FLOW_OK && flow != GST_FLOW_EOS) throw FlowStopped(flow);
    BufferRef pulled(buffer);
    return pulled && gst_buffer_get_size(buffer) != 0 ? std::move(pulled) : nullptr;
  }

  void pull_more() {
    if (needs_search_) search();
    constexpr std::size_t piece_size = 1 << 17;
    BufferRef piece = pull(position_, piece_size);
    if (!piece && position_ == 0) throw std::runtime_error("this is not MDA: it is empty");
    if (!piece) {
      finish();
      throw FlowStopped(GST_FLOW_EOS);
    }
    position_ += gst_buffer_get_size(piece.get());
    finder_->push(std::move(piece));
  }

  void search() {
    if (!has_opened_) {
      gchar* id = gst_pad_create_stream_id(source_, element_, nullptr);
      GstEvent* event = gst_event_new_stream_start(id);
      g_free(id);
      gst_event_set_group_id(event, gst_util_group_id_next());
      push(event);
      has_opened_ = is_counting_ = true;
    }
    gint64 size = -1;
    gst_pad_peer_query_duration(sink_, GST_FORMAT_BYTES, &size);
    const ReadAt read = [this, size](std::uint64_t position, std::size_t count) {
      const bool is_beyond = size >= 0 && position >= static_cast<std::uint64_t>(size);
      const BufferRef buffer = is_beyond ? nullptr : pull(position, count);
      std::string bytes(buffer ? gst_buffer_get_size(buffer.get()) : 0, '\0');
      if (buffer) gst_buffer_extract(buffer.get(), 0, bytes.data(), bytes.size());
      return bytes;
    };
    if (size > 0 && !GST_CLOCK_TIME_IS_VALID(segment_.duration))
      set_duration(index_.measure_duration(read, static_cast<std::uint64_t>(size)));
    const GstClockTime time = earliest_needed(segment_);
    const StartPoint point = time != 0 ? index_.find(read, time) : StartPoint{};
    position_ = point.place;
    finder_->start_at(point);
    begin_segment(time_of(point.clock));
    needs_search_ = false;
  }

  void pause_task(GstFlowReturn flow) {
    gst_pad_pause_task(sink_);
    if (flow == GST_FLOW_FLUSHING) return;
    if (flow == GST_FLOW_EOS && (segment_.flags & GST_SEGMENT_FLAG_SEGMENT) != 0) {
      const auto end = static_cast<gint64>(segment_.position);
      GstMessage* message = gst_message_new_segment_done(object(), GST_FORMAT_TIME, end);
      gst_message_set_seqnum(message, seqnum_);
      post(message);
      push(numbered(gst_event_new_segment_done(GST_FORMAT_TIME, end)));
      return;
    }
    if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR)
      post_error(std::string("streaming stopped: ") + gst_flow_get_name(flow));
    push(numbered(gst_event_new_eos()));
  }

  bool seek_by_pulling(const SeekRequest& request) {
    if (GstSegment trial = current_segment(); !request.apply_to(trial)) return false;
    const auto flush_both_ways = [&](GstEvent* event) {
      gst_event_set_seqnum(event, request.seqnum);
      push(gst_event_ref(event));
      gst_pad_push_event(sink_, event);
    };
    if (request.has(GST_SEEK_FLAG_FLUSH)) flush_both_ways(gst_event_new_flush_start());
    gst_pad_pause_task(sink_);

    GST_PAD_STREAM_LOCK(sink_);
    if (request.has(GST_SEEK_FLAG_FLUSH)) flush_both_ways(gst_event_new_flush_stop(TRUE));
    std::unique_lock lock(mutex_);
    const bool is_applied = request.apply_to(segment_);
    lock.unlock();
    seqnum_ = request.seqnum;
    needs_search_ = true;
    if (request.has(GST_SEEK_FLAG_SEGMENT)) {
      GstMessage* message = gst_message_new_segment_start(object(), GST_FORMAT_TIME,
                                                          static_cast<gint64>(segment_.start));
      gst_message_set_seqnum(message, request.seqnum);
      post(message);
    }
    start_task();
    GST_PAD_STREAM_UNLOCK(sink_);
    return is_applied;
  }

  std::optional<FrameFinder> finder_;
  BufferRef held_;  ///< The latest frame before the pre-roll.
  std::uint32_t held_rate_ = 0;
  std::uint32_t rate_ = 0;      ///< Of the caps that were sent.
  GstClockTime next_time_ = 0;  ///< The end of what was sent.
  std::uint64_t position_ = 0;  ///< The next byte to pull.
  bool has_opened_ = false;
  bool needs_search_ = true;
  bool needs_segment_ = true;
  bool is_discontinuous_ = true;
  std::atomic<bool> is_counting_ = false;  ///< Times count from byte 0, and so can be sought.
  std::atomic<guint32> seqnum_ = GST_SEQNUM_INVALID;

  // Seeks and queries read these on other threads.
  mutable std::mutex mutex_;
  GstSegment segment_{};
  StreamIndex index_;
  std::optional<ByteSeek> byte_seek_;
};

}  // namespace

GType parser_type() {
  static constexpr ElementDescription description{
      "GstMdaParse",
      "MDA parser",
      "Codec/Parser/Audio",
      "Finds the frames of an MDA stream, and their times",
      "audio/x-mda",
      "audio/x-mda, framed=(boolean)true, rate=(int)[1,768000]",
      [](GstElement* element) -> Element* { return new ParserElement(element); }};
  return register_type(description);
}

}  // namespace mda::gst
