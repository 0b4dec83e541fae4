// mdadec: renders frames, and fills the time between them with silence. So what follows a loss is
// in its place even for a sink that only counts samples, such as a file.
#include <gst/audio/audio.h>

#include <mutex>

#include "flow/entity_finder.hpp"
#include "gstreamer/elements.hpp"
#include "gstreamer/frame_finder.hpp"
#include "gstreamer/output_layout.hpp"
#include "mda/formats.hpp"
#include "mda/render.hpp"
#include "render/rules.hpp"
#include "support/text/words.hpp"

namespace mda::gst {
namespace {

class DecoderElement : public Element {
 public:
  enum Property : guint { layout = 1, dialog_gain, select };

  explicit DecoderElement(GstElement* element) : Element(element) { DecoderElement::stop(); }

  static void add_properties(GObjectClass* type) {
    constexpr auto flags = static_cast<GParamFlags>(G_PARAM_READWRITE | GST_PARAM_MUTABLE_PLAYING);
    g_object_class_install_property(
        type, layout,
        g_param_spec_string("layout", "Layout",
                            "A built-in layout such as 5.1, binaural for headphones, or a room's "
                            "file. By default, what downstream prefers",
                            nullptr, flags));
    g_object_class_install_property(
        type, dialog_gain,
        g_param_spec_double("dialog-gain", "Dialogue gain", "Raises or lowers the dialogue, in dB",
                            -100, 40, 0, static_cast<GParamFlags>(flags | GST_PARAM_CONTROLLABLE)));
    g_object_class_install_property(
        type, select,
        g_param_spec_string("select", "Switch choice",
                            "The ids or names of the members of switches to play, with commas "
                            "between. By default, the first of each switch",
                            nullptr, flags));
  }

  void set_property(guint id, const GValue* value) override {
    const std::lock_guard lock(mutex_);
    if (id == dialog_gain) {
      wanted_.dialog_gain = g_value_get_double(value);
      return;
    }
    const char* text = g_value_get_string(value);
    (id == layout ? wanted_.layout : wanted_.selection) = text != nullptr ? text : "";
  }

  void get_property(guint id, GValue* value) override {
    const std::lock_guard lock(mutex_);
    if (id == dialog_gain) return g_value_set_double(value, wanted_.dialog_gain);
    const std::string& text = id == layout ? wanted_.layout : wanted_.selection;
    g_value_set_string(value, text.empty() ? nullptr : text.c_str());
  }

  void stop() override {
    finder_.emplace(*this, [this](const TimedFrame& found) { play(found); });
    renderer_.reset();
    forced_.reset();
    members_.reset();
    segment_event_.reset();
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    rate_ = 0;
    start_again();
  }

  void chain(BufferRef buffer) override { finder_->push(std::move(buffer)); }

  bool sink_event(EventRef event) override {
    switch (event->type) {
      case GST_EVENT_CAPS:
        finder_->set_caps(event.get());
        return true;
      case GST_EVENT_SEGMENT:
        guarded([this] { finder_->drain(); });
        follow_segment(std::move(event));
        return true;
      case GST_EVENT_GAP:
        follow_gap(event.get());
        return true;
      case GST_EVENT_FLUSH_STOP:
        finder_->start_timed(segment_.start);
        start_again();
        break;
      case GST_EVENT_EOS:
        guarded([this] { finish(); });
        break;
      default:
        break;
    }
    return pass_on(std::move(event));
  }

  void report(const Diagnostic& diagnostic) noexcept override {
    // A choice is kept while its switch comes and goes. choose_members() warns of a wrong one.
    if (diagnostic.rule.code != rule::selection_unknown.code) Element::report(diagnostic);
  }

 private:
  struct Choices {
    std::string layout;
    std::string selection;
    double dialog_gain = 0;
  };

  void start_again() {
    if (renderer_) renderer_->reset();
    continuity_ = {};
    next_time_ = GST_CLOCK_TIME_NONE;
    is_discontinuous_ = true;
  }

  void follow_segment(EventRef event) {
    gst_event_copy_segment(event.get(), &segment_);
    segment_event_ = std::move(event);
    start_again();
    if (segment_.format == GST_FORMAT_TIME) return finder_->start_timed(segment_.start);
    // Bytes, with no parser before this element.
    finder_->start_at({.place = segment_.start});
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    segment_event_.reset(gst_event_new_segment(&segment_));
    next_time_ = 0;
  }

  void follow_gap(GstEvent* event) {
    if (!finder_->is_framed()) return;
    finder_->drain();
    GstClockTime begin = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(event, &begin, &duration);
    if (!GST_CLOCK_TIME_IS_VALID(next_time_)) next_time_ = begin;
    if (prepare_without_frame() && GST_CLOCK_TIME_IS_VALID(duration)) fill_until(begin + duration);
  }

  void finish() {
    finder_->finish();
    if (prepare_without_frame()) fill_until(finder_->time());
  }

  /// False if the sample rate is not known yet.
  bool prepare_without_frame() {
    const std::uint32_t rate = rate_ != 0 ? rate_ : finder_->stated_rate();
    if (rate != 0) prepare(rate);
    return rate != 0;
  }

  /// Brings the renderer and downstream up to date with the properties and the stream.
  void prepare(std::uint32_t rate) {
    std::unique_lock lock(mutex_);
    const Choices choices = wanted_;
    lock.unlock();
    const bool is_new = rate != rate_ || choices.layout != applied_.layout;
    if (gst_pad_check_reconfigure(source_) || is_new) {
      rate_ = 0;  // If this fails, it is tried again.
      negotiate(choices.layout, rate);
      wait_for_downstream();
      if (gst_pad_check_reconfigure(source_)) negotiate(choices.layout, rate);
      rate_ = rate;
    }
    if (choices.selection != applied_.selection) members_.reset();
    applied_ = choices;
    renderer_->set_dialog_gain({static_cast<float>(choices.dialog_gain)});
    if (segment_event_) push(segment_event_.release());
  }

  void negotiate(const std::string& forced, std::uint32_t rate) {
    if (forced != (forced_ ? forced_->name : "")) {
      renderer_.reset();
      forced_.reset();
      if (!forced.empty()) forced_ = {forced, load_layout(forced)};
    }
    OutputLayout output = negotiate_layout(source_, forced_, rate);
    if (!renderer_ || output.mask != mask_) {
      renderer_.emplace(output.layout, RenderSettings{.diagnostics = this});

      order_ = std::move(output.order);
      mask_ = output.mask;
    }
    push(output.caps);
  }

  /// decodebin links its output only once it has caps, and holds this query until then. Only after
  /// that can the real sink be asked, so that even the first frame is rendered for it.
  void wait_for_downstream() {
    const CapsRef caps(gst_pad_get_current_caps(source_));
    if (!caps) throw FlowStopped(GST_FLOW_FLUSHING);
    const QueryRef query(gst_query_new_allocation(caps.get(), FALSE));
    gst_pad_peer_query(source_, query.get());
  }

  void play(const TimedFrame& found) {
    const Frame& frame = found.frame;
    const guint64 stream_time = gst_segment_to_stream_time(&segment_, GST_FORMAT_TIME, found.begin);
    if (GST_CLOCK_TIME_IS_VALID(stream_time)) gst_object_sync_values(object(), stream_time);
    set_latency(finder_->latency());
    prepare(frame.sample_rate);

    if (!GST_CLOCK_TIME_IS_VALID(next_time_)) next_time_ = found.begin - lost_before(found);
    fill_until(found.begin);
    if (samples_between(found.begin, next_time_, rate_) != 0) is_discontinuous_ = true;

    const Continuity::Join join = continuity_.follow(stamp_of(frame));
    choose_members(frame, join == Continuity::Join::new_program);
    // An empty gap keeps the gains from ramping across the join.
    if (join != Continuity::Join::carries_on) renderer_->render_gap(0, {});
    renderer_->render(frame, planes(frame.duration));
    next_time_ = found.end;
    send(found.begin, found.end, frame.duration, false);
  }

  /// A first frame that is late both in the segment and in its programme follows lost ones.
  [[nodiscard]] GstClockTime lost_before(const TimedFrame& first) const {
    if (!finder_->is_framed() || first.begin <= segment_.start) return 0;
    return std::min(first.begin - segment_.start, time_of(first.frame.offset, rate_));
  }

  void choose_members(const Frame& frame, bool is_new_program) {
    const bool is_new_choice = !members_;
    if (is_new_choice) {
      std::vector<std::string> words;
      for (const std::string_view word : split(applied_.selection, ","))
        words.emplace_back(trimmed(word));
      members_.emplace("select", std::move(words), true);
    }
    if (is_new_program) members_->forget_matches();
    members_->search(frame);
    if (const auto missing = is_new_choice ? members_->describe_missing() : std::nullopt)
      post_warning(*missing + "; it will play if it comes later");

    renderer_->select_defaults();
    for (const std::uint32_t id : members_->ids_by_request()) renderer_->select(id);
  }

  void fill_until(GstClockTime time) {
    const std::uint64_t count = samples_between(next_time_, std::min(time, segment_.stop), rate_);
    if (count == 0) return;
    const GstClockTime begin = next_time_;
    next_time_ = time;
    if (time - begin > Limits{}.gap_seconds * GST_SECOND) {
      is_discontinuous_ = true;
      push(gst_event_new_gap(begin, time - begin));
      return;
    }
    constexpr std::uint64_t block = 4096;
    for (std::uint64_t done = 0; done < count; done += block) {
      const auto samples = static_cast<std::size_t>(std::min(count - done, block));
      renderer_->render_gap(samples, planes(samples));
      send(begin + time_of(done, rate_), begin + time_of(done + samples, rate_), samples, true);
    }
  }

  PlanarOutput planes(std::size_t samples) {
    audio_.resize(std::max<std::size_t>(samples, 1) * renderer_->channel_count());
    planes_.resize(renderer_->channel_count());
    for (std::size_t i = 0; i < planes_.size(); ++i) planes_[i] = &audio_[i * samples];
    return planes_;
  }

  /// Sends as much of what was just rendered as lies within the segment.
  void send(GstClockTime begin, GstClockTime end, std::size_t samples, bool is_gap) {
    if (begin >= segment_.stop) throw FlowStopped(GST_FLOW_EOS);
    const std::uint64_t first = samples_between(begin, segment_.start, rate_);
    const std::uint64_t last =
        end > segment_.stop ? samples_between(begin, segment_.stop, rate_) : samples;
    if (first >= last) return;

    BufferRef buffer = interleaved(first, last);
    begin = std::max(begin, segment_.start);
    GST_BUFFER_PTS(buffer.get()) = begin;
    GST_BUFFER_DURATION(buffer.get()) = std::min(end, segment_.stop) - begin;
    GST_BUFFER_OFFSET(buffer.get()) = samples_between(0, begin, rate_);
    GST_BUFFER_OFFSET_END(buffer.get()) = GST_BUFFER_OFFSET(buffer.get()) + last - first;
    // A gap starts with a fade, and with the tails of the filters.
    if (is_gap && std::ranges::all_of(audio_, [](float sample) { return sample == 0; }))
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_GAP);
    if (is_discontinuous_) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    is_discontinuous_ = false;
    push(std::move(buffer));
  }

  BufferRef interleaved(std::size_t first, std::size_t last) {
    interleaved_.resize((last - first) * order_.size());
    float* out = interleaved_.data();
    for (std::size_t n = first; n < last; ++n) {
      for (const std::size_t channel : order_) *out++ = planes_[channel][n];
    }
    return buffer_with(std::as_bytes(std::span(interleaved_)));
  }

  std::optional<FrameFinder> finder_;
  std::optional<Renderer> renderer_;
  std::optional<ForcedLayout> forced_;
  std::vector<std::size_t> order_;
  ChannelMask mask_ = 0;
  std::uint32_t rate_ = 0;
  std::optional<EntityFinder> members_;
  Choices applied_;
  Continuity continuity_;
  GstSegment segment_{};
  EventRef segment_event_;  ///< It waits for the caps.
  GstClockTime next_time_ = GST_CLOCK_TIME_NONE;
  bool is_discontinuous_ = true;
  std::vector<float> audio_;
  std::vector<float*> planes_;
  std::vector<float> interleaved_;

  std::mutex mutex_;
  Choices wanted_;
};

}  // namespace

GType decoder_type() {
  static constexpr ElementDescription description{
      "GstMdaDec",
      "MDA decoder",
      "Codec/Decoder/Audio",
      "Renders MDA object-based audio to loudspeakers or headphones",
      "audio/x-mda",
      "audio/x-raw, format=(string)" GST_AUDIO_NE(F32) ", layout=(string)interleaved, "
      "rate=(int)[1,768000], channels=(int)[1,256]",
      [](GstElement* element) -> Element* { return new DecoderElement(element); },
      DecoderElement::add_properties};
  return register_type(description);
}

}  // namespace mda::gst
