// The LiveEncoder: packs audio as it is pushed, and sends a frame whenever one is complete. The
// metadata is the LiveSlicer's work.
#include <algorithm>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "codec/frame_encoder.hpp"
#include "codec/rules.hpp"
#include "codec/sink_guard.hpp"
#include "live/live_slicer.hpp"
#include "live/rules.hpp"
#include "mda/live.hpp"
#include "model/beds.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"
#include "model/samples.hpp"
#include "model/text.hpp"

namespace mda {
namespace {

/// Audio is packed as it arrives, at the bit where it will lie in the frame.
constexpr std::uint8_t pcm_bit = 5;

/// Enough for the members of the largest built-in layout.
constexpr std::size_t bed_bytes = 16384;

LiveSettings checked(const LiveSettings& settings) {
  constexpr std::size_t longest_uri = 64;
  if (!is_uri(settings.program_uri) || settings.program_uri.size() > longest_uri) {
    throw std::invalid_argument(
        "program_uri must be a URI of at most 64 characters, such as urn:example:show");
  }
  if (settings.sample_rate != 48000 && settings.sample_rate != 96000)
    throw std::invalid_argument("the sample rate must be 48000 or 96000");
  if (!Cadence(settings.frame_rate, settings.sample_rate).is_usable())
    throw std::invalid_argument("the frame rate must give frames of 1 to 65535 samples");
  if (settings.encoding != Encoding::pcm24 && settings.encoding != Encoding::pcm32)
    throw std::invalid_argument("the encoding must be PCM");
  if (settings.channels == 0) throw std::invalid_argument("there must be at least one channel");
  if (settings.limits.entities_per_slice == 0)
    throw std::invalid_argument("Limits::entities_per_slice must be at least 1");
  return settings;
}

/// Holds a flag set for as long as it lives.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  Raised(const Raised&) = delete;
  Raised& operator=(const Raised&) = delete;
  ~Raised() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

class LiveEncoder::State {
 public:
  State(const LiveSettings& settings, FrameSink& sink)
      : program_uri_(settings.program_uri),
        settings_(checked(settings)),
        sink_(sink),
        cadence_(settings.frame_rate, settings.sample_rate),
        reporter_(settings.diagnostics, Reporter::Mode::encoding),
        slicer_(settings_, cadence_.longest(), reporter_),
        encoder_({settings.limits, settings.profile, settings.diagnostics}),
        channel_bytes_(cadence_.longest() * sample_bytes() + 1),
        audio_(settings.channels * channel_bytes_),
        faults_(settings.channels),
        frame_end_(cadence_.next()) {
    settings_.program_uri = program_uri_;
    assets_.reserve(settings.channels);
  }

  bool add(const Change& change) {
    if (is_busy_) return refuse_call_from_sink();
    const Raised busy(is_busy_);
    if (change.time < now_)
      return refuse(rule::change_too_late, change.entity.id, {{}, change.time});
    if (ignores_first_offset(change.time))
      refuse(rule::change_far_ahead, change.entity.id, {{}, change.time});
    return slicer_.add(change, now_);
  }

  bool set_bed(std::uint64_t time, const Bed& bed, std::optional<std::uint32_t> ramp) {
    if (is_busy_) return refuse_call_from_sink();
    const StandardLayout* layout = layout_called(bed.layout);
    if (layout == nullptr) {
      const Raised busy(is_busy_);
      return refuse(rule::layout_unknown, bed.id, {{}, {}, bed.layout});
    }
    bed_arena_.reset();
    const ChannelList channels = layout->channels();
    const std::span<Entity> members = bed_arena_.make_array<Entity>(channels.size());
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      members[i] = bed_channel(channels[i], bed_arena_);
      members[i].id = bed.id + 1 + i;
      const auto channel = static_cast<std::uint16_t>(std::min(bed.first_channel + i, 0xFFFFU));
      *editable_source(members[i]) = {.asset = channel, .gain = bed.gain};
    }
    Entity group = bed_group(layout, bed_arena_);
    group.id = bed.id;
    set_members(group, members);
    if (!bed.name.empty())
      group.extensions = with_extension(group.extensions, NameExtension{bed.name}, bed_arena_);
    return add({Change::Kind::set, time, group, ramp});
  }

  bool set_extensions(List<Extension> extensions) {
    if (is_busy_) return refuse_call_from_sink();
    const Raised busy(is_busy_);
    return slicer_.set_extensions(extensions);
  }

  template <class Sample>
  bool push(std::span<const Sample* const> channels, std::size_t samples) {
    if (is_busy_ || is_sending_) return refuse_call_from_sink();
    if (channels.size() != settings_.channels) {
      const Raised busy(is_busy_);
      return refuse(rule::wrong_channel_count, {}, {{}, channels.size()});
    }
    bool all_sent = true;
    for (std::size_t done = 0; done < samples;) {
      const auto count =
          static_cast<std::size_t>(std::min<std::uint64_t>(samples - done, frame_end_ - now_));
      for (std::uint16_t i = 0; i < settings_.channels; ++i) {
        if (channels[i] != nullptr) pack(i, std::span(channels[i] + done, count));
      }
      done += count;
      now_ += count;
      if (now_ != frame_end_) continue;
      frame_end_ += cadence_.next();
      all_sent = flush() && all_sent;
    }
    return all_sent;
  }

  bool flush() {
    if (is_busy_ || is_sending_) return refuse_call_from_sink();
    if (now_ == frame_start_) return true;
    bool is_whole = true;
    const Bytes bytes = encode_frame(is_whole);
    std::fill(audio_.begin(), audio_.end(), std::byte{});
    std::fill(faults_.begin(), faults_.end(), SampleFault::none);
    frame_start_ = now_;
    // The sink may make changes for the frames to come.
    const Raised sending(is_sending_);
    if (!bytes.empty()) sink_.write(bytes);
    return is_whole;
  }

 private:
  [[nodiscard]] std::size_t sample_bytes() const {
    return pcm::bytes_per_sample(width_of(settings_.encoding));
  }

  /// Whether the time makes better sense on the programme's timeline. With a small offset, only an
  /// exact match tells that apart from a change that is meant to lie ahead.
  [[nodiscard]] bool ignores_first_offset(std::uint64_t time) const {
    const std::uint64_t offset = settings_.first_offset;
    const std::uint64_t ahead = time - now_;
    if (offset < settings_.sample_rate || ahead < offset) return false;
    const bool is_large = offset >= std::uint64_t{10} * settings_.sample_rate;
    return ahead == offset || (is_large && ahead - offset < offset);
  }

  bool refuse(const Rule& rule, std::optional<std::uint32_t> id, const Detail& detail = {}) {
    reporter_.begin_frame(std::nullopt, 0);
    reporter_.move_to(0, id);
    reporter_.report(rule, detail);
    return false;
  }

  /// The reporter is in use, and a sink that answers each finding with a call must not loop.
  bool refuse_call_from_sink() {
    if (is_refusing_ || settings_.diagnostics == nullptr) return false;
    const Raised refusing(is_refusing_);
    settings_.diagnostics->report({.rule = rule::called_from_sink});
    return false;
  }

  template <class Sample>
  void pack(std::uint16_t channel, std::span<const Sample> samples) {
    std::byte* out = &audio_[channel * channel_bytes_ + (now_ - frame_start_) * sample_bytes()];
    pcm::pack(samples, width_of(settings_.encoding), out, pcm_bit);
    if constexpr (std::is_same_v<Sample, float>) {
      if (settings_.diagnostics == nullptr) return;
      const SampleFault fault = fault_in(samples);
      if (fault <= faults_[channel]) return;  // Once a frame is enough.
      faults_[channel] = fault;
      const Raised busy(is_busy_);
      reporter_.begin_frame(std::nullopt, 0);
      report_fault(fault, channel, reporter_);
    }
  }

  Bytes encode_frame(bool& is_whole) {
    const Raised busy(is_busy_);
    const Frame empty{program_uri_, settings_.sample_rate, settings_.first_offset + frame_start_,
                      static_cast<std::uint16_t>(now_ - frame_start_)};
    encoder_.forget_ids();
    if (Frame frame = empty; slicer_.fill(frame, frame_start_)) {
      frame.assets = used_assets(frame.duration);
      if (const Bytes bytes = encoder_.encode(frame); !bytes.empty()) return bytes;
    }
    // Only the machine's memory can fail here. A silent frame keeps receivers in time.
    is_whole = false;
    const Slice silence{empty.duration};
    Frame stand_in = empty;
    stand_in.slices = {&silence, 1};
    return encoder_.encode(stand_in);
  }

  List<Asset> used_assets(std::size_t duration) {
    assets_.clear();
    for (std::uint16_t i = 0; i < settings_.channels; ++i) {
      if (!slicer_.is_used(i)) continue;
      const Bytes bytes(&audio_[i * channel_bytes_], duration * sample_bytes() + 1);
      const bool is_silent =
          std::all_of(bytes.begin(), bytes.end(), [](std::byte b) { return b == std::byte{}; });
      const auto size = static_cast<std::uint32_t>(is_silent ? 0 : bytes.size() - 1);
      assets_.push_back({i, settings_.encoding, PackedAudio{bytes.data(), size, pcm_bit}});
    }
    return assets_;
  }

  std::string program_uri_;
  LiveSettings settings_;
  FrameSink& sink_;
  Cadence cadence_;
  Reporter reporter_;
  LiveSlicer slicer_;
  FrameEncoder encoder_;
  Arena bed_arena_{bed_bytes, true};
  std::size_t channel_bytes_;
  std::vector<std::byte> audio_;
  std::vector<SampleFault> faults_;  ///< Of each channel in this frame.
  std::vector<Asset> assets_;
  std::uint64_t frame_start_ = 0;
  std::uint64_t frame_end_;
  std::uint64_t now_ = 0;
  // A sink is called with one of these set, and may call back.
  bool is_busy_ = false;
  bool is_sending_ = false;
  bool is_refusing_ = false;
};

LiveEncoder::LiveEncoder(const LiveSettings& settings, FrameSink& sink)
    : state_(std::make_unique<State>(settings, sink)) {}
LiveEncoder::LiveEncoder(LiveEncoder&&) noexcept = default;
LiveEncoder& LiveEncoder::operator=(LiveEncoder&&) noexcept = default;
LiveEncoder::~LiveEncoder() = default;

bool LiveEncoder::set(std::uint64_t time, const Entity& entity) noexcept {
  return state_ && state_->add({Change::Kind::set, time, entity});
}
bool LiveEncoder::ramp_to(std::uint64_t time, const Entity& entity, std::uint32_t ramp) noexcept {
  return state_ && state_->add({Change::Kind::set, time, entity, ramp});
}
bool LiveEncoder::set_bed(std::uint64_t time, const Bed& bed,
                          std::optional<std::uint32_t> ramp) noexcept {
  return state_ && state_->set_bed(time, bed, ramp);
}
bool LiveEncoder::set_member(std::uint64_t time, const Entity& member,
                             std::optional<std::uint32_t> ramp) noexcept {
  return state_ && state_->add({Change::Kind::set_member, time, member, ramp});
}
bool LiveEncoder::set_gain(std::uint64_t time, std::uint32_t id, Decibels gain,
                           std::optional<std::uint32_t> ramp) noexcept {
  return state_ && state_->add({Change::Kind::set_gain, time, {id}, ramp, gain});
}
bool LiveEncoder::remove(std::uint64_t time, std::uint32_t id) noexcept {
  return state_ && state_->add({Change::Kind::remove, time, {id}});
}
bool LiveEncoder::fade_out(std::uint64_t time, std::uint32_t id, std::uint32_t ramp) noexcept {
  if (ramp == 0) return remove(time, id);
  return state_ && state_->add({Change::Kind::remove, time, {id}, ramp});
}
bool LiveEncoder::set_program_extensions(List<Extension> extensions) noexcept {
  return state_ && state_->set_extensions(extensions);
}
bool LiveEncoder::push(std::span<const float* const> channels, std::size_t samples) noexcept {
  return state_ && state_->push(channels, samples);
}
bool LiveEncoder::push(std::span<const std::int32_t* const> channels,
                       std::size_t samples) noexcept {
  return state_ && state_->push(channels, samples);
}
bool LiveEncoder::flush() noexcept {
  return state_ && state_->flush();
}

}  // namespace mda
