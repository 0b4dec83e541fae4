#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "codec/from_model.hpp"
#include "codec/validator.hpp"
#include "live/schedule.hpp"
#include "mda/codec.hpp"
#include "mda/live.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"
#include "model/samples.hpp"

namespace mda {
namespace {

constexpr Rule change_too_late{"change-too-late", Severity::error, "",
                               "a change is stamped before audio that was already pushed"};
constexpr Rule wrong_channel_count{"channel-count", Severity::error, "",
                                   "the number of channels pushed is not the one set up"};

/// Audio is packed as it arrives, at the bit where it will lie in the frame.
constexpr std::uint8_t pcm_bit = 5;

}  // namespace

class LiveEncoder::State {
 public:
  State(const LiveSettings& settings, FrameSink& sink)
      : settings_(settings),
        program_uri_(settings.program_uri),
        sink_(sink),
        cadence_(settings.frame_rate, settings.sample_rate),
        encoder_({settings.limits, settings.profile, settings.diagnostics}),
        schedule_(settings.limits),
        scratch_(settings.limits.metadata_bytes, settings.limits.preallocate),
        reporter_(settings.diagnostics, Reporter::Mode::encoding),
        validator_(settings.limits, settings.profile, reporter_, scratch_),
        named_(4 * std::size_t{settings.limits.entities_per_slice}),
        silent_assets_(settings.channels),
        is_used_(settings.channels) {
    if (!cadence_.is_usable())
      throw std::invalid_argument("the frame rate must give frames of 1 to 65535 samples");
    if (settings.encoding == Encoding::other)
      throw std::invalid_argument("the encoding must be PCM");
    for (std::uint16_t i = 0; i < settings.channels; ++i) silent_assets_[i].id = i;
    if (!is_encodable({}, {})) {
      throw std::invalid_argument(
          "a stream needs a programme URI of at most 64 characters, and a sample rate of 48000 or "
          "96000");
    }
    channel_bytes_ = cadence_.longest() * sample_bytes() + 1;
    audio_.resize(settings.channels * channel_bytes_);
    frame_end_ = cadence_.next();
  }

  bool change(std::uint64_t time, std::uint32_t id, const Entity* entity) {
    if (time < now_) return refuse(change_too_late, static_cast<double>(time));
    if (entity != nullptr && !is_encodable({entity, 1}, {})) return false;
    return schedule_.add(time, id, entity) || refuse_for_memory();
  }

  bool set_extensions(List<Extension> extensions) {
    return is_encodable({}, extensions) &&
           (schedule_.set_extensions(extensions) || refuse_for_memory());
  }

  template <class Sample>
  bool push(std::span<const Sample* const> channels, std::size_t samples) {
    if (channels.size() != settings_.channels)
      return refuse(wrong_channel_count, static_cast<double>(channels.size()));
    bool all_sent = true;
    for (std::size_t done = 0; done < samples;) {
      const auto count =
          static_cast<std::size_t>(std::min<std::uint64_t>(samples - done, frame_end_ - now_));
      for (std::size_t i = 0; i < channels.size(); ++i) {
        if (channels[i] == nullptr) continue;
        std::byte* out = &audio_[i * channel_bytes_ + (now_ - frame_start_) * sample_bytes()];
        pcm::pack(std::span(channels[i] + done, count), width_of(settings_.encoding), out, pcm_bit);
      }
      done += count;
      now_ += count;
      if (now_ != frame_end_) continue;
      all_sent = flush() && all_sent;
      frame_end_ += cadence_.next();
    }
    return all_sent;
  }

  bool flush() {
    if (now_ == frame_start_) return true;
    scratch_.reset();
    Frame frame = empty_frame(static_cast<std::uint16_t>(now_ - frame_start_));
    const Slice silence{frame.duration};
    Frame stand_in = frame;
    stand_in.slices = {&silence, 1};

    fill(frame);
    const Bytes bytes =
        scratch_.exhausted() && !refuse_for_memory() ? Bytes{} : encoder_.encode(frame);
    if (const Bytes sent = bytes.empty() ? encoder_.encode(stand_in) : bytes; !sent.empty())
      sink_.write(sent);
    schedule_.advance_to(now_ - 1);
    schedule_.tidy();
    std::fill(audio_.begin(), audio_.end(), std::byte{});
    frame_start_ = now_;
    return !bytes.empty();
  }

 private:
  [[nodiscard]] std::size_t sample_bytes() const {
    return pcm::bytes_per_sample(width_of(settings_.encoding));
  }

  [[nodiscard]] Frame empty_frame(std::uint16_t duration) const {
    return {program_uri_, settings_.sample_rate, settings_.first_offset + frame_start_, duration};
  }

  bool refuse(const Rule& rule, double value) {
    reporter_.begin_frame(std::nullopt, 0);
    reporter_.spoil(rule, {{}, value});
    return false;
  }

  bool refuse_for_memory() {
    return refuse(rule::metadata_bytes, static_cast<double>(settings_.limits.metadata_bytes));
  }

  List<Extension> with_program_extension(List<Extension> extensions) {
    const bool has_one = find_extension<ProgramExtension>(extensions) != nullptr;
    return has_one ? extensions : with_extension(extensions, ProgramExtension{}, scratch_);
  }

  /// Tries them in a frame of their own, so that a bad value is refused now and not on air.
  bool is_encodable(List<Entity> entities, List<Extension> extensions) {
    scratch_.reset();
    reporter_.begin_frame(std::nullopt, 0);
    const Slice slice{UINT16_MAX, entities};
    Frame frame = empty_frame(slice.duration);
    frame.extensions = with_program_extension(extensions);
    frame.slices = {&slice, 1};
    if (!entities.empty()) frame.assets = silent_assets_;
    validator_.check(frame);
    validator_.end_program();
    frame.assets = {};
    if (!reporter_.is_spoiled()) static_cast<void>(from_model(frame, scratch_, reporter_));
    return !reporter_.is_spoiled();
  }

  void fill(Frame& frame) {
    named_.clear();
    std::fill(is_used_.begin(), is_used_.end(), false);
    bool is_broadcast = false;
    const auto slices = scratch_.make_array<Slice>(
        std::min<std::size_t>(schedule_.pending_count() + 1, frame.duration));
    std::size_t count = 0;
    for (std::uint64_t start = frame_start_, end = 0; start < now_ && count < slices.size();
         start = end) {
      end = std::min(schedule_.advance_to(start).value_or(now_), now_);
      const auto place = [&](Entity& entity) {
        is_broadcast = is_broadcast || is_broadcast_element(entity);
        place_in_slice(entity, static_cast<std::uint16_t>(start - frame_start_));
      };
      slices[count++] = {static_cast<std::uint16_t>(end - start),
                         edited(schedule_.entities(), scratch_, place)};
    }
    frame.slices = {slices.data(), count};
    frame.assets = used_assets(frame.duration);
    frame.extensions =
        is_broadcast ? with_program_extension(schedule_.extensions()) : schedule_.extensions();
  }

  void place_in_slice(Entity& entity, std::uint16_t offset) {
    if (Source* source = editable_source(entity); source != nullptr && !source->external_uri) {
      source->offset = offset != 0 ? std::optional(offset) : std::nullopt;
      is_used_[source->asset] = true;
    }
    bool* was_named = name_of(entity).empty() ? nullptr : named_.find_or_add(entity.id);
    if (was_named != nullptr && std::exchange(*was_named, true)) {
      entity.extensions = without_extension<NameExtension>(entity.extensions, scratch_);
    }
  }

  List<Asset> used_assets(std::size_t duration) {
    const std::span<Asset> assets = scratch_.make_array<Asset>(settings_.channels);
    std::size_t count = 0;
    for (std::size_t i = 0; i < assets.size(); ++i) {
      if (!is_used_[i]) continue;
      const Bytes bytes(&audio_[i * channel_bytes_], duration * sample_bytes() + 1);
      const bool is_silent =
          std::all_of(bytes.begin(), bytes.end(), [](std::byte b) { return b == std::byte{}; });
      const auto size = static_cast<std::uint32_t>(is_silent ? 0 : bytes.size() - 1);
      assets[count++] = {static_cast<std::uint16_t>(i), settings_.encoding,
                         PackedAudio{bytes.data(), size, pcm_bit}};
    }
    return {assets.data(), count};
  }

  LiveSettings settings_;
  std::string program_uri_;
  FrameSink& sink_;
  Cadence cadence_;
  Encoder encoder_;
  Schedule schedule_;
  Arena scratch_;
  Reporter reporter_;
  Validator validator_;
  IdTable<bool> named_;
  std::vector<Asset> silent_assets_;
  std::vector<bool> is_used_;
  std::vector<std::byte> audio_;
  std::size_t channel_bytes_ = 0;
  std::uint64_t frame_start_ = 0;
  std::uint64_t frame_end_ = 0;
  std::uint64_t now_ = 0;
};

LiveEncoder::LiveEncoder(const LiveSettings& settings, FrameSink& sink)
    : state_(std::make_unique<State>(settings, sink)) {}
LiveEncoder::LiveEncoder(LiveEncoder&&) noexcept = default;
LiveEncoder& LiveEncoder::operator=(LiveEncoder&&) noexcept = default;
LiveEncoder::~LiveEncoder() = default;

bool LiveEncoder::set(std::uint64_t time, const Entity& entity) noexcept {
  return state_->change(time, entity.id, &entity);
}
bool LiveEncoder::remove(std::uint64_t time, std::uint32_t id) noexcept {
  return state_->change(time, id, nullptr);
}
bool LiveEncoder::set_program_extensions(List<Extension> extensions) noexcept {
  return state_->set_extensions(extensions);
}
bool LiveEncoder::push(std::span<const float* const> channels, std::size_t samples) noexcept {
  return state_->push(channels, samples);
}
bool LiveEncoder::push(std::span<const std::int32_t* const> channels,
                       std::size_t samples) noexcept {
  return state_->push(channels, samples);
}
bool LiveEncoder::flush() noexcept {
  return state_->flush();
}

}  // namespace mda
