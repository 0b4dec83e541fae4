// mdaenc: a LiveEncoder whose entities follow from the caps. Missing input becomes silence, so the
// stream's own times stay those of the pipeline.
#include <gst/audio/audio.h>

#include <mutex>

#include "flow/frames.hpp"
#include "gstreamer/channel_positions.hpp"
#include "gstreamer/elements.hpp"
#include "gstreamer/header_reader.hpp"
#include "mda/live.hpp"
#include "model/beds.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"

namespace mda::gst {
namespace {

struct InputFormat {
  const GstAudioFormatInfo* samples = nullptr;
  std::uint32_t rate = 0;
  std::uint16_t channels = 0;
  ChannelMask mask = 0;  ///< 0 if the channels have no positions.

  bool operator==(const InputFormat&) const = default;
  [[nodiscard]] std::size_t stride() const { return channels * samples->width / 8; }
};

InputFormat input_format(GstEvent* event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  const char* name = gst_structure_get_string(fields, "format");
  int rate = 0;
  int channels = 0;
  if (name == nullptr || !gst_structure_get_int(fields, "rate", &rate) ||
      !gst_structure_get_int(fields, "channels", &channels))
    throw std::runtime_error("the caps must give a format, a rate and a number of channels");
  guint64 mask = channels == 2 ? 0x3 : 0;
  gst_structure_get(fields, "channel-mask", GST_TYPE_BITMASK, &mask, nullptr);
  return {gst_audio_format_get_info(gst_audio_format_from_string(name)),
          static_cast<std::uint32_t>(rate), static_cast<std::uint16_t>(channels), mask};
}

/// Its members' ids follow its own.
Entity bed_for(const InputFormat& format, std::uint32_t id, Arena& arena) {
  const PositionedChannels found = channels_at(format.mask);
  if (found.channels.size() != format.channels)
    throw std::runtime_error("the channel-mask does not have a position for each channel");
  std::vector<const Channel*> order = found.channels;
  if (found.layout != nullptr) std::ranges::copy(found.layout->channels(), order.begin());
  const std::span<Entity> members = arena.make_array<Entity>(order.size());
  for (std::uint32_t i = 0; i < members.size(); ++i) {
    members[i] = bed_channel(*order[i], arena);
    members[i].id = id + 1 + i;
    const auto input = std::ranges::find(found.channels, order[i]) - found.channels.begin();
    editable_source(members[i])->asset = static_cast<std::uint16_t>(input);
  }
  const bool has_two_lfes = std::ranges::count_if(order, &Channel::is_lfe) == 2;
  Entity bed = found.layout == nullptr && has_two_lfes ? bed_group_with_two_lfes(arena)
                                                       : bed_group(found.layout, arena);
  bed.id = id;
  set_members(bed, members);
  return bed;
}

class EncoderElement : public Element, private FrameSink {
 public:
  enum Property : guint { frame_rate = 1, program_uri };

  explicit EncoderElement(GstElement* element) : Element(element) { EncoderElement::stop(); }

  static void add_properties(GObjectClass* type) {
    constexpr auto flags = static_cast<GParamFlags>(G_PARAM_READWRITE | GST_PARAM_MUTABLE_READY);
    g_object_class_install_property(
        type, frame_rate,
        gst_param_spec_fraction("frame-rate", "Frame rate",
                                "Frames a second, such as 30000/1001. The latency is one frame", 1,
                                1, 48000, 1, 25, 1, flags));
    g_object_class_install_property(
        type, program_uri,
        g_param_spec_string("program-uri", "Programme URI",
                            "At most 64 characters. By default, a new urn:uuid for each stream",
                            nullptr, flags));
  }

  void set_property(guint id, const GValue* value) override {
    const std::lock_guard lock(mutex_);
    if (id == frame_rate) {
      wanted_rate_ = {static_cast<std::uint32_t>(gst_value_get_fraction_numerator(value)),
                      static_cast<std::uint32_t>(gst_value_get_fraction_denominator(value))};
      return;
    }
    const char* text = g_value_get_string(value);
    wanted_uri_ = text != nullptr ? text : "";
  }

  void get_property(guint id, GValue* value) override {
    const std::lock_guard lock(mutex_);
    if (id == frame_rate) {
      return gst_value_set_fraction(value, static_cast<int>(wanted_rate_.numerator),
                                    static_cast<int>(wanted_rate_.denominator));
    }
    g_value_set_string(value, wanted_uri_.empty() ? nullptr : wanted_uri_.c_str());
  }

  void stop() override {
    encoder_.reset();
    frames_.clear();
    format_ = {};
    origin_.reset();
    gst_segment_init(&segment_, GST_FORMAT_TIME);
  }

  void chain(BufferRef buffer) override {
    if (!encoder_) throw FlowStopped(GST_FLOW_NOT_NEGOTIATED);
    if (gst_buffer_get_size(buffer.get()) % format_.stride() != 0)
      throw std::runtime_error("a buffer ends within a sample; add rawaudioparse");
    buffer.reset(gst_audio_buffer_clip(buffer.release(), &segment_, static_cast<int>(format_.rate),
                                       static_cast<int>(format_.stride())));
    if (!buffer) return;
    follow_time(GST_BUFFER_PTS(buffer.get()), GST_BUFFER_IS_DISCONT(buffer.get()));
    const MappedBuffer input(std::move(buffer));
    if (GST_AUDIO_FORMAT_INFO_IS_FLOAT(format_.samples)) {
      encode<double, float>(input.bytes());
    } else {
      encode<std::int32_t, std::int32_t>(input.bytes());
    }
    send_frames();
  }

  bool sink_event(EventRef event) override {
    switch (event->type) {
      case GST_EVENT_CAPS:
        set_format(input_format(event.get()));
        return true;
      case GST_EVENT_SEGMENT:
        guarded([this] { drain(); });
        origin_.reset();
        gst_event_copy_segment(event.get(), &segment_);
        if (segment_.format == GST_FORMAT_TIME) break;
        gst_segment_init(&segment_, GST_FORMAT_TIME);
        return push(gst_event_new_segment(&segment_));
      case GST_EVENT_GAP:
        follow_gap(event.get());
        return true;
      case GST_EVENT_FLUSH_STOP:
        if (encoder_) start_encoder();  // The unfinished frame is dropped.
        origin_.reset();
        break;
      case GST_EVENT_EOS:
      case GST_EVENT_SEGMENT_DONE:
        guarded([this] { drain(); });
        break;
      default:
        break;
    }
    return pass_on(std::move(event));
  }

 private:
  /// A sample of the programme, and its time in the segment.
  struct Origin {
    std::uint64_t sample;
    GstClockTime time;
  };

  void set_format(const InputFormat& format) {
    if (encoder_ && format == format_) return;
    guarded([this] { drain(); });
    if (format.rate != format_.rate) {
      // A programme has one sample rate, so another begins.
      if (origin_) origin_ = {0, time_at(pushed_)};
      const std::lock_guard lock(mutex_);
      uri_ = wanted_uri_.empty() ? fresh_uuid_urn() : wanted_uri_;
      frame_rate_ = wanted_rate_;
      sent_ = 0;
      first_id_ = 1;
    } else if (format.channels != format_.channels || format.mask != format_.mask) {
      first_id_ += format_.channels + 1U;  // An id keeps its type for the whole programme.
    }
    format_ = format;
    start_encoder();
    set_latency(time_of(Cadence(frame_rate_, format.rate).longest(), format.rate));
    push(framed_caps(format.rate));
  }

  void start_encoder() {
    frames_.clear();
    pushed_ = sent_;
    const bool is_wide = format_.samples->format == GST_AUDIO_FORMAT_S32;
    FrameSink& sink = *this;
    encoder_.reset();
    LiveEncoder encoder({.program_uri = uri_,
                         .channels = format_.channels,
                         .sample_rate = format_.rate,
                         .frame_rate = frame_rate_,
                         .encoding = is_wide ? Encoding::pcm32 : Encoding::pcm24,
                         .first_offset = sent_,
                         .diagnostics = this},
                        sink);
    Arena arena;
    bool is_set = format_.mask == 0 || encoder.set(0, bed_for(format_, first_id_, arena));
    for (std::uint16_t i = 0; format_.mask == 0 && i < format_.channels; ++i)
      is_set = encoder.set(0, {first_id_ + i, Object{.source = {.asset = i}}}) && is_set;
    if (!is_set) throw std::runtime_error("these channels cannot be encoded");
    encoder_ = std::move(encoder);
  }

  [[nodiscard]] GstClockTime time_at(std::uint64_t sample) const {
    return origin_->time + time_of(sample - origin_->sample, format_.rate);
  }

  /// The next input has this time. Audio that comes early is kept, and so plays a little late.
  void follow_time(GstClockTime time, bool is_exact) {
    if (!origin_) origin_ = {pushed_, GST_CLOCK_TIME_IS_VALID(time) ? time : segment_.start};
    const GstClockTime due = time_at(pushed_);
    if (!GST_CLOCK_TIME_IS_VALID(time) || time <= due + (is_exact ? 0 : jitter_tolerance)) return;
    if (time - due > Limits{}.gap_seconds * GST_SECOND) {
      post_warning("the input jumps by more than ten minutes, which is not filled with silence");
      drain();
      origin_ = {pushed_, time};
      return;
    }
    const std::vector<const float*> silence(format_.channels, nullptr);
    constexpr std::uint64_t block = 1 << 14;
    for (std::uint64_t left = samples_between(due, time, format_.rate); left != 0;) {
      const std::uint64_t count = std::min(left, block);
      add<float>(silence, count);
      send_frames();
      left -= count;
    }
  }

  void follow_gap(GstEvent* event) {
    GstClockTime begin = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(event, &begin, &duration);
    const GstClockTime end = GST_CLOCK_TIME_IS_VALID(duration) ? begin + duration : begin;
    if (!encoder_ || !gst_segment_clip(&segment_, GST_FORMAT_TIME, begin, end, &begin, nullptr))
      return;
    follow_time(begin, true);
    follow_time(std::min(end, segment_.stop), true);
  }

  /// GStreamer unpacks every format to 32-bit integers or to doubles.
  template <class Unpacked, class Sample>
  void encode(Bytes bytes) {
    const std::size_t count = bytes.size() / format_.stride();
    if (count == 0) return;
    std::vector<Unpacked> interleaved(count * format_.channels);
    format_.samples->unpack_func(format_.samples, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE,
                                 interleaved.data(), bytes.data(),
                                 static_cast<gint>(interleaved.size()));
    std::vector<Sample> planar(interleaved.size());
    std::vector<const Sample*> planes(format_.channels);
    for (std::size_t channel = 0; channel < planes.size(); ++channel) {
      planes[channel] = &planar[channel * count];
      for (std::size_t n = 0; n < count; ++n)
        planar[channel * count + n] = static_cast<Sample>(interleaved[n * planes.size() + channel]);
    }
    add<Sample>(planes, count);
  }

  template <class Sample>
  void add(std::span<const Sample* const> planes, std::size_t count) {
    pushed_ += count;
    if (!encoder_->push(planes, count)) throw std::runtime_error("a frame could not be encoded");
  }

  void drain() {
    if (encoder_ && !encoder_->flush()) throw std::runtime_error("a frame could not be encoded");
    send_frames();
  }

  /// Frames wait for the encoder to return, since pushing them can throw.
  void write(Bytes frame) noexcept override {
    const std::optional<FrameHeader> header = headers_.read(frame);
    if (!header) return;
    BufferRef buffer = buffer_with(frame);
    const FrameStamp& stamp = header->stamp;
    GST_BUFFER_PTS(buffer.get()) = GST_BUFFER_DTS(buffer.get()) = time_at(stamp.offset);
    GST_BUFFER_DURATION(buffer.get()) = time_at(stamp.end()) - time_at(stamp.offset);
    if (stamp.offset == origin_->sample) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    sent_ = stamp.end();
    frames_.push_back(std::move(buffer));
  }

  void send_frames() {
    std::vector<BufferRef> frames;
    frames.swap(frames_);
    for (BufferRef& frame : frames) push(std::move(frame));
  }

  std::optional<LiveEncoder> encoder_;
  HeaderReader headers_;
  std::vector<BufferRef> frames_;
  InputFormat format_;
  std::string uri_;
  FrameRate frame_rate_;
  std::uint32_t first_id_ = 1;
  GstSegment segment_{};
  std::optional<Origin> origin_;
  // On the programme's timeline: the end of the audio taken, and of the frames made.
  std::uint64_t pushed_ = 0;
  std::uint64_t sent_ = 0;

  std::mutex mutex_;
  FrameRate wanted_rate_;
  std::string wanted_uri_;
};

}  // namespace

GType encoder_type() {
  // clang-format off
  static constexpr ElementDescription description{
      "GstMdaEnc",
      "MDA encoder",
      "Codec/Encoder/Audio",
      "Encodes positioned channels as an MDA bed, and others as objects",
      "audio/x-raw, format=(string){" GST_AUDIO_NE(F32) "," GST_AUDIO_NE(F64) ","
      GST_AUDIO_NE(S24) "," GST_AUDIO_NE(S24_32) "," GST_AUDIO_NE(S32) "," GST_AUDIO_NE(S16) "}, "
      "layout=(string)interleaved, rate=(int){48000,96000}, channels=(int)[1,256]",
      "audio/x-mda, framed=(boolean)true, rate=(int){48000,96000}",
      [](GstElement* element) -> Element* { return new EncoderElement(element); },
      EncoderElement::add_properties};
  // clang-format on
  return register_type(description);
}

}  // namespace mda::gst
