#include "render/mixer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/beds.hpp"
#include "model/locks.hpp"
#include "model/samples.hpp"
#include "render/kernels.hpp"
#include "render/object_gains.hpp"
#include "render/packed_run.hpp"

namespace mda {
namespace {

void scale(std::span<float> gains, float factor) {
  if (factor == 1) return;
  for (float& gain : gains) gain *= factor;
}

float source_amplitude(const Source& source, float more_decibels = 0) {
  return amplitude_of({source.gain.value_or(Decibels{}).value + more_decibels});
}

std::optional<Decibels> dialog_gain_of(List<Extension> extensions) {
  const auto* program = find_extension<ProgramExtension>(extensions);
  return program != nullptr && program->drc ? program->drc->dialog_gain : std::nullopt;
}

/// A slice takes a little from each of many assets, which the hardware does not foresee. Asking
/// now hides the wait behind the mixing of other voices. The kernels have asked for all but an
/// asset's first slice already, so of the others only the start is brought nearer.
/// (GCC takes a function that only prefetches for one with no effect, and drops calls to it.)
[[gnu::always_inline]] inline void prefetch(const Asset& asset, std::size_t first,
                                            std::size_t count) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t most = 1024;
  const auto* packed = std::get_if<PackedAudio>(&asset.samples);
  if (packed == nullptr) return;
  const std::size_t size = pcm::bytes_per_sample(width_of(asset.encoding));
  const std::size_t bytes = first == 0 ? std::min(count * size, most) : 2 * cache_line;
  const std::size_t end = std::min<std::size_t>(first * size + bytes + cache_line, packed->size);
  for (std::size_t byte = first * size; byte < end; byte += cache_line)
    __builtin_prefetch(packed->data + byte);
}

/// One such sample would stay in a decorrelator for good.
void mute_non_finite(std::span<float> samples) {
  if (fault_in(samples) != SampleFault::not_finite) return;
  std::replace_if(
      samples.begin(), samples.end(), [](float sample) { return !std::isfinite(sample); }, 0.0F);
}

}  // namespace

Mixer::SliceGains::SliceGains(std::size_t voices, std::size_t stride, bool preallocate)
    : by_id(voices), memory(voices * stride * sizeof(float), preallocate) {
  if (!memory.reserve(voices * stride * sizeof(float), 0)) throw std::bad_alloc();
}

Mixer::Mixer(const Room& room, const RenderSettings& settings)
    : room_(room),
      limits_(settings.limits),
      smoothing_(settings.smoothing && room.layout.smoothing),
      findings_(settings.diagnostics),
      stride_(padded_size(room.routing.lane_count())),
      slices_{SliceGains(limits_.entities_per_slice, stride_, limits_.preallocate),
              SliceGains(limits_.entities_per_slice, stride_, limits_.preallocate)},
      samples_(1, limits_.preallocate),
      hoa_(room, limits_) {
  voices_.reserve(limits_.entities_per_slice);
}

void Mixer::mix(const Frame& frame, Mix& out) noexcept {
  out.start(frame.duration);
  head_ = room_.head_at(frame.sample_rate);
  assets_.index(frame.assets);
  selection_.follow(listener.selection, !listener.is_playing, frame.sample_rate);
  if (frame.slices.empty()) plan_slice({}, 0);
  const std::optional<Decibels> dialog_gain = dialog_gain_of(frame.extensions);
  if (listener.uses_stream_dialog_gain() && !dialog_gain && !frame.slices.empty())
    findings_.once(rule::dialog_gain_absent);
  std::size_t start = 0;
  for (const Slice& slice : frame.slices) {
    listener.advance(static_cast<float>(slice.duration) /
                     static_cast<float>(std::max(frame.sample_rate, 1U)));
    dialog_decibels_ = listener.dialog_decibels(dialog_gain.value_or(Decibels{}));
    plan_slice(slice.entities, static_cast<std::uint16_t>(
                                   std::min<std::size_t>(slice.duration, frame.duration - start)));
    if (duration_ == 0) continue;
    samples_.start(duration_);
    for (std::size_t i = 0; i < voices_.size(); ++i) {
      if (constexpr std::size_t lead = 2; i + lead < voices_.size()) {
        const Voice& coming = voices_[i + lead];
        if (coming.asset != nullptr) prefetch(*coming.asset, coming.offset, duration_);
      }
      if (voices_[i].asset != nullptr) play(voices_[i], gains_of(i), start, out);
    }
    selection_.advance(duration_);
    start += duration_;
  }
}

void Mixer::prime(List<Entity> entities, List<Extension> extensions,
                  std::uint32_t sample_rate) noexcept {
  head_ = room_.head_at(sample_rate);
  dialog_decibels_ = listener.dialog_decibels(dialog_gain_of(extensions).value_or(Decibels{}));
  assets_.index({});
  selection_.follow(listener.selection, true, 0);
  plan_slice(entities, 0);
}

void Mixer::plan_slice(List<Entity> entities, std::uint16_t duration) {
  duration_ = duration;
  current_ = 1 - current_;
  slices_[current_].by_id.clear();
  voices_.clear();
  for (const Entity& entity : entities) plan(entity, limits_.nesting);
  pan_waiting();
}

void Mixer::pan_waiting() {
  if (waiting_count_ == 0) return;
  if (!room_.panner->pan_all({waiting_.data(), waiting_count_}))
    findings_.once(rule::outside_patches);
  for (std::size_t i = 0; i < waiting_count_; ++i) set_level(waiting_[i].gains, waiting_levels_[i]);
  waiting_count_ = 0;
}

void Mixer::set_level(std::span<float> gains, Level level) const {
  if (head_ != nullptr) head_->correct(gains, level.is_diffuse);
  scale(gains, level.amplitude);
}

bool Mixer::is_muted(const Entity& entity) {
  if (!has_lock(entity)) return false;
  findings_.once(rule::locked, entity.id, name_of(entity));
  return true;
}

void Mixer::plan(const Entity& entity, std::uint32_t depth_left) {
  if (is_muted(entity)) return;
  if (const auto* object = std::get_if<Object>(&entity.body)) return plan_object(entity, *object);
  if (listener.adjustment_of(entity.id) != nullptr)
    findings_.once(rule::not_interactive, entity.id, name_of(entity));
  if (std::holds_alternative<Lfe>(entity.body)) return plan_lfe(entity, 0);
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) return plan_hoa(entity, *hoa);
  const List<Entity> members = members_of(entity);
  if (members.empty()) return;
  if (depth_left == 0) return findings_.once(rule::render_limit);
  if (std::holds_alternative<Switch>(entity.body)) plan_switch(members, depth_left - 1);
  if (std::holds_alternative<Group>(entity.body)) plan_group(entity, depth_left - 1);
}

void Mixer::plan_switch(List<Entity> members, std::uint32_t depth_left) {
  const Entity& entering = selection_.entering.choose(members, depth_left);
  if (!selection_.is_fading() || fade_ == Fade::entering) return plan(entering, depth_left);
  const Entity& leaving = selection_.leaving.choose(members, depth_left);
  if (&leaving == &entering || fade_ == Fade::leaving) return plan(leaving, depth_left);
  fade_ = Fade::entering;
  plan(entering, depth_left);
  fade_ = Fade::leaving;
  plan(leaving, depth_left);
  fade_ = Fade::none;
}

void Mixer::plan_group(const Entity& group, std::uint32_t depth_left) {
  // An LFE has no way to name a loudspeaker, so in a bed that has two, the second goes to the
  // second.
  const bool has_two_lfes =
      room_.routing.lfe_loudspeakers().size() > 1 && is_bed_with_two_lfes(group);
  std::size_t lfes = 0;
  for (const Entity& member : members_of(group)) {
    if (has_two_lfes && std::holds_alternative<Lfe>(member.body)) {
      const std::size_t index = lfes++ % 2;
      if (!is_muted(member)) plan_lfe(member, index);
    } else {
      plan(member, depth_left);
    }
  }
}

void Mixer::plan_object(const Entity& entity, const Object& object) {
  const auto* extension = find_extension<ObjectExtension>(entity.extensions);
  const float dialog =
      dialog_decibels_ != 0 || part != Part::all ? dialog_fraction_of(object, extension) : 0;
  const float share = part == Part::all ? 1 : std::sqrt(part == Part::dialog ? dialog : 1 - dialog);
  if (share == 0) return;
  const bool is_diffuse = object.coherent == false && room_.layout.decorrelation;
  const std::span<float> gains = add_voice(entity, object.source, is_diffuse);
  if (gains.empty()) return;

  // Filled in place: copying it whole would stall.
  PanRequest& request = waiting_[waiting_count_];
  Pose& pose = *new (&request.pose) Pose(pose_of(object));
  float decibels = dialog * dialog_decibels_;
  if (const Listener::Adjusted* adjusted = listener.adjustment_of(entity.id)) {
    if (extension != nullptr && extension->interactivity) {
      decibels += apply_adjustment(*adjusted, *extension->interactivity, pose, findings_);
    } else {
      findings_.once(rule::not_interactive, entity.id, name_of(entity));
    }
  }
  const Level level{share * source_amplitude(object.source, decibels), is_diffuse};
  const bool snaps = extension != nullptr && extension->snap;
  if (snaps || !object.channel_exceptions.empty() || !object.position_exceptions.empty()) {
    object_gains(object, pose, snaps ? extension->snap : std::nullopt, room_, findings_, gains);
    return set_level(gains, level);
  }
  request.gains = gains;
  waiting_levels_[waiting_count_++] = level;
  if (waiting_count_ == waiting_.size()) pan_waiting();
}

void Mixer::plan_hoa(const Entity& entity, const HoaObject& hoa) {
  for (std::size_t i = 0; i < hoa.members.size() && part != Part::dialog; ++i) {
    const auto* channel = std::get_if<HoaChannel>(&hoa.members[i].body);
    if (channel == nullptr || is_muted(hoa.members[i])) continue;
    const std::span<float> gains = add_voice(hoa.members[i], channel->source);
    if (gains.empty()) continue;
    if (!hoa_.gains_of(hoa, i, gains)) findings_.once(rule::hoa_limit, entity.id);
    scale(gains, source_amplitude(channel->source));
  }
}

void Mixer::plan_lfe(const Entity& entity, std::size_t index) {
  const std::span<const std::size_t> loudspeakers = room_.routing.lfe_loudspeakers();
  if (part == Part::dialog) return;
  if (loudspeakers.empty()) return findings_.once(rule::lfe_dropped);
  const std::span<float> gains = add_voice(entity, *source_of(entity));
  if (gains.empty()) return;
  for (const LaneGain& share : room_.routing.lanes_of(loudspeakers[index]))
    gains[share.lane] = share.gain;
  scale(gains, source_amplitude(*source_of(entity)));
}

std::span<float> Mixer::gains_of(std::size_t voice) const {
  return {reinterpret_cast<float*>(slices_[current_].memory.data()) + voice * stride_, stride_};
}

std::span<float> Mixer::add_voice(const Entity& entity, const Source& source, bool is_diffuse) {
  if (voices_.size() == limits_.entities_per_slice) {
    findings_.once(rule::render_limit);
    return {};
  }
  const std::span<float> gains = gains_of(voices_.size());
  for (std::size_t lane = 0; lane < stride_; lane += gain_block) {
    std::fill_n(&gains[lane], gain_block, 0.0F);
    asm("");  // Keeps the compiler from calling memset for so few bytes.
  }
  Voice& voice = voices_.emplace_back();  // Filled in place: copying it whole would stall.
  voice = {nullptr, source.offset.value_or(0), is_diffuse, fade_, gains.data()};
  if (smoothing_) {
    if (const float** before = slices_[1 - current_].by_id.find(entity.id)) voice.from = *before;
    *slices_[current_].by_id.find_or_add(entity.id) = gains.data();
  }
  if (source.external_uri) {
    if (duration_ != 0) findings_.once(rule::external_asset, entity.id, *source.external_uri);
  } else if (const Asset* asset = assets_.find(source.asset);
             asset != nullptr && sample_count(*asset) != 0) {
    voice.asset = asset;
  }
  return gains;
}

void Mixer::play(const Voice& voice, std::span<const float> to, std::size_t start, Mix& out) {
  if (voice.is_diffuse) out.start_diffuse();
  const Bus& bus = voice.is_diffuse ? out.diffuse : out.direct;
  const std::span<const float> from(voice.from, bus.lane_count());
  if (const auto run = packed_run(*voice.asset, voice.offset, duration_);
      run && voice.fade == Fade::none) {
    return kernels::mix_packed(*run, samples_.lane(0), from, to.data(), bus.lane(0).data() + start,
                               bus.stride());
  }
  read_samples(*voice.asset, voice.offset, samples_.lane(0));
  if (std::holds_alternative<std::span<const float>>(voice.asset->samples))
    mute_non_finite(samples_.lane(0));
  if (voice.fade != Fade::none) selection_.apply(samples_.lane(0), voice.fade == Fade::entering);
  kernels::mix(samples_.lane(0), from, to.data(), bus.lane(0).data() + start, bus.stride());
  if (out.wants_fine && voice.asset->encoding == Encoding::pcm32 && !voice.is_diffuse)
    play_fine_bits(voice, to, start, out);
}

void Mixer::play_fine_bits(const Voice& voice, std::span<const float> to, std::size_t start,
                           Mix& out) {
  out.start_fine();
  const std::span<float> samples = samples_.lane(0);
  std::array<std::int32_t, 256> exact;
  for (std::size_t first = 0; first < samples.size(); first += exact.size()) {
    const std::size_t count = std::min(exact.size(), samples.size() - first);
    read_samples(*voice.asset, voice.offset + first, std::span(exact).first(count));
    for (std::size_t n = 0; n < count; ++n) {
      samples[first + n] = static_cast<float>(exact[n] * 0x1p-31 - double{samples[first + n]});
    }
  }
  kernels::mix(samples, {voice.from, out.fine.lane_count()}, to.data(),
               out.fine.lane(0).data() + start, out.fine.stride());
}

}  // namespace mda
