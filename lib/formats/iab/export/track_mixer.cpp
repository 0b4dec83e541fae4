#include "formats/iab/export/track_mixer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/samples.hpp"

namespace mda::iab {
namespace {

/// Long enough for a sub-block to end and for DTS's renderer, which limits its slope, to settle.
constexpr std::uint32_t rests_per_second = 40;
/// Beyond any entity's id. All that feeds a loudspeaker outside the bed shares one object.
constexpr ObjectSlots::Key first_speaker_key = std::uint64_t{1} << 32;

/// Voices nearly always keep their order, so the search starts where the last one ended.
const Voice* find_voice(std::span<const Voice> voices, std::uint32_t id, std::size_t& next) {
  for (std::size_t tried = 0; tried < voices.size(); ++tried) {
    if (next >= voices.size()) next = 0;
    const Voice& voice = voices[next++];
    if (voice.id == id) return &voice;
  }
  return nullptr;
}

Placement speaker_place(std::size_t index) {
  const BedChannelKind& kind = kind_of(index);
  Placement placement = placement_for(Pose{kind.azimuth.value, kind.elevation.value});
  // A room that lacks Ls or Rs should pan them, as it would in a bed.
  if (index < speaker::lts) placement.snap.emplace();
  return placement;
}

void add_ramped(std::span<const float> in, float gain, float step, float* out) {
  const auto count = static_cast<int>(in.size());
  for (int n = 0; n < count; ++n) out[n] += in[n] * (gain + step * static_cast<float>(n));
}

}  // namespace

TrackMixer::TrackMixer(const Timing& timing, std::uint32_t input_rate, const TrackPlan& plan,
                       std::string output_name, EntityLosses& losses, TrackFrameSink sink)
    : timing_(timing),
      input_rate_(input_rate),
      plan_(plan),
      output_name_(std::move(output_name)),
      losses_(losses),
      sink_(std::move(sink)),
      rest_(input_rate / rests_per_second),
      sub_block_starts_{0},
      slots_(track_limit(timing) - bed_7_1_2.count(), plan.most_objects, rest_),
      travels_(track_limit(timing)) {
  const auto sizes = timing.sub_block_sizes(timing.frame_size());
  for (std::size_t i = 0; i < timing.sub_block_count(); ++i)
    sub_block_starts_.push_back(sub_block_starts_.back() + sizes[i]);
  for (std::size_t i = 0; i < speaker_count; ++i) speaker_places_[i] = speaker_place(i);
}

std::uint64_t TrackMixer::time_of(std::uint64_t frame, std::size_t sub_block) const {
  const std::uint64_t written = frame * sub_block_starts_.back() + sub_block_starts_[sub_block];
  return input_time(written, input_rate_, timing_);
}

void TrackMixer::start_program() {
  earlier_voices_.clear();
  folded_.clear();
  slots_.forget_keys();
}

void TrackMixer::play(std::span<const Voice> voices, std::uint64_t duration) {
  const Interval slice{now_, now_ + duration};
  if (duration != 0) {
    list_feeds(voices);
    if (sink_) open_frame();
    assign_slots(slice);
  }
  while (sink_ && now_ < slice.end) {
    open_frame();
    const Interval part{now_, std::min(slice.end, time_of(current_frame() + 1))};
    mix(slice, part);
    now_ = part.end;
  }
  now_ = slice.end;
  earlier_voices_.assign(voices.begin(), voices.end());
}

void TrackMixer::list_feeds(std::span<const Voice> voices) {
  bed_feeds_.clear();
  object_feeds_.clear();
  std::size_t next = 0;
  for (const Voice& voice : voices) {
    // What was not in the slice before starts at its own values.
    const Voice* found = find_voice(earlier_voices_, voice.id, next);
    const Voice& before = found != nullptr ? *found : voice;
    for (std::size_t i = 0; i < speaker_count; ++i) {
      const float from = before.speaker_gains[i];
      const float to = voice.speaker_gains[i];
      if (from == 0 && to == 0) continue;
      speakers_used_.set(i);
      if (plan_.bed[i]) {
        add_bed_feed(voice, i, from, to);
      } else {
        const Placement* place = &speaker_places_[i];
        object_feeds_.push_back({&voice, from, to, {}, first_speaker_key + i, place, place});
      }
    }
    // A fade from or to silence stays in the place where it is heard.
    const Voice& start = before.object_gain != 0 ? before : voice;
    const Voice& end = voice.object_gain != 0 ? voice : before;
    if (end.object_gain != 0 && start.placement && end.placement) {
      object_feeds_.push_back({&voice,
                               before.object_gain,
                               voice.object_gain,
                               {},
                               voice.id,
                               &*start.placement,
                               &*end.placement});
    }
  }
}

void TrackMixer::add_bed_feed(const Voice& voice, std::size_t speaker, float from, float to) {
  const std::size_t earlier_channels = (plan_.bed << (speaker_count - speaker)).count();
  bed_feeds_.push_back({&voice, from, to, earlier_channels});
}

void TrackMixer::assign_slots(Interval slice) {
  const auto keep = [&](Feed& feed) {
    if (feed.key < first_speaker_key && slots_.holds(feed.key, slice)) {
      refuse(output_name_,
             fmt::format("id {} appears twice in one slice, so it cannot be followed", feed.key));
    }
    if (const auto slot = slots_.keep(feed.key, slice)) feed.track = plan_.bed.count() + *slot;
  };
  for (Feed& feed : object_feeds_) keep(feed);
  // An object stays in the bed until it ends, so that it does not jump.
  std::unordered_set<ObjectSlots::Key> folded;
  for (Feed& feed : object_feeds_) {
    if (!feed.track) keep(feed);
    if (!feed.track && !folded_.contains(feed.key)) start_object(feed, slice);
    if (feed.track) continue;
    folded.insert(feed.key);
    fold_into_bed(feed);
  }
  folded_ = std::move(folded);
}

void TrackMixer::start_object(Feed& feed, Interval slice) {
  const std::optional<ObjectSlots::Taken> taken = slots_.take(feed.key, slice);
  if (!taken) return;
  feed.track = plan_.bed.count() + taken->slot;
  if (taken->is_hurried) {
    losses_.add("an object starts with a glide from the place of one that has just ended",
                feed.voice->id);
  }
  for (std::size_t i = 0; i < held_.size(); ++i) {
    TrackFrame& frame = held_[i];
    if (frame.objects.size() == taken->slot) {
      frame.objects.push_back({{*feed.from}});
      frame.audio.emplace_back();
    }
    ObjectTrack& object = frame.objects[taken->slot];
    for (std::size_t block = 0; block < timing_.sub_block_count(); ++block) {
      if (time_of(first_held_ + i, block) >= taken->idle_since)
        object.placements[block] = *feed.from;
    }
    if (i + 1 == held_.size()) object.name.clear();
  }
}

void TrackMixer::fold_into_bed(const Feed& feed) {
  if (!first_overflow_) first_overflow_ = now_;
  losses_.add("an object for which IAB had no room was mixed into the bed", feed.voice->id);
  const SpeakerGains from = pan_in_bed(pose_for(*feed.from));
  const SpeakerGains to = pan_in_bed(pose_for(*feed.to));
  for (std::size_t i = 0; i < speaker_count; ++i) {
    if (from[i] != 0 || to[i] != 0)
      add_bed_feed(*feed.voice, i, feed.from_gain * from[i], feed.to_gain * to[i]);
  }
}

void TrackMixer::mix(Interval slice, Interval part) {
  TrackFrame& frame = held_.back();
  const std::uint64_t index = current_frame();
  const std::uint64_t frame_start = time_of(index);
  const auto length = static_cast<double>(slice.length());
  const Voice* read = nullptr;
  samples_.resize(part.length());

  const auto add_audio = [&](const Feed& feed, std::size_t track_index) {
    const Voice& voice = *feed.voice;
    if (voice.asset == nullptr) return;
    if (read != &voice) read_voice(voice, part.begin - slice.begin);
    read = &voice;
    std::vector<float>& track = frame.audio[track_index];
    track.resize(time_of(index + 1) - frame_start);
    const double step = (feed.to_gain - feed.from_gain) / length;
    const double gain = feed.from_gain + step * static_cast<double>(part.begin - slice.begin);
    add_ramped(samples_, static_cast<float>(gain), static_cast<float>(step),
               &track[part.begin - frame_start]);
  };

  for (const Feed& feed : bed_feeds_) {
    if (!feed.track) continue;
    add_audio(feed, *feed.track);
    describe_bed(*feed.voice, frame);
  }
  for (const Feed& feed : object_feeds_) {
    if (!feed.track) continue;
    add_audio(feed, *feed.track);
    describe(feed, frame.objects[*feed.track - plan_.bed.count()]);
  }
  // A sub-block that the slice does not finish gets the values so far, in case the object ends.
  for (std::size_t block = 0; block < timing_.sub_block_count(); ++block) {
    const Interval shared = overlap({time_of(index, block), time_of(index, block + 1)}, part);
    if (shared.is_empty()) continue;
    const double fraction = static_cast<double>(shared.end - slice.begin) / length;
    for (const Feed& feed : object_feeds_) {
      if (!feed.track) continue;
      auto& placements = frame.objects[*feed.track - plan_.bed.count()].placements;
      placements[block] = between(*feed.from, *feed.to, fraction);
      watch_travel(feed, slice, shared, shared.begin == time_of(index, block));
      // What start_object() put after it is out of date.
      if (block + 1 < placements.size() && placements[block + 1])
        std::fill(placements.begin() + static_cast<std::ptrdiff_t>(block) + 1, placements.end(),
                  std::nullopt);
    }
  }
}

/// IAB has only the ends of a sub-block, so a detour between them is lost.
void TrackMixer::watch_travel(const Feed& feed, Interval slice, Interval part,
                              bool starts_sub_block) {
  constexpr double longest_detour = 0.5;  // A quarter of the room's width.
  const Vec3 step =
      (1 / static_cast<double>(slice.length())) * (feed.to->position - feed.from->position);
  const Vec3 from = feed.from->position + static_cast<double>(part.begin - slice.begin) * step;
  const Vec3 to = from + static_cast<double>(part.length()) * step;
  Travel& travel = travels_[*feed.track];
  if (starts_sub_block || travel.end != part.begin) travel = {from};
  travel.distance += length(to - from);
  travel.end = part.end;
  if (travel.distance - length(to - travel.origin) > longest_detour)
    losses_.add("movement that turns within a sub-block, of about 5 ms, was straightened",
                feed.voice->id);
}

void TrackMixer::read_voice(const Voice& voice, std::size_t first) {
  read_samples(*voice.asset, voice.offset + first, samples_);
  const bool is_float = std::holds_alternative<std::span<const float>>(voice.asset->samples);
  if (is_float && fault_in(samples_) == SampleFault::not_finite) {
    losses_.add("a sample that is not a number or is infinite became 0", voice.id);
    std::ranges::replace_if(samples_, [](float sample) { return !std::isfinite(sample); }, 0.0F);
  }
  if (voice.asset->encoding == Encoding::pcm32)
    losses_.add("audio of 32 bits was rounded to 24", voice.id);
}

void TrackMixer::describe(const Feed& feed, ObjectTrack& object) {
  const Voice& voice = *feed.voice;
  object.kinds = voice.kinds;
  if (feed.key >= first_speaker_key) {
    object.name = kind_of(feed.key - first_speaker_key).name;
  } else if (!voice.name.empty() && voice.name != object.name) {
    object.name = described_name(voice.name, voice.id);
  }
}

void TrackMixer::describe_bed(const Voice& voice, TrackFrame& frame) {
  if (!voice.bed_name.empty() && voice.bed_name != frame.bed_name) {
    const std::string name = described_name(voice.bed_name, 0);
    if (frame.bed_name.empty()) frame.bed_name = name;
    if (frame.bed_name != name) losses_.add("several beds became one, with the name of the first");
  }
  if (voice.asset == nullptr || std::holds_alternative<Lfe>(voice.entity->body)) return;
  const std::uint8_t so_far = frame.bed_kinds.value_or(voice.kinds);
  if (so_far != voice.kinds)
    losses_.add("several kinds of content share the bed, and can no longer be told apart");
  // If any part is of no known kind, so is the whole.
  frame.bed_kinds =
      static_cast<std::uint8_t>(so_far != 0 && voice.kinds != 0 ? so_far | voice.kinds : 0);
}

/// A description holds 63 characters of ASCII.
std::string TrackMixer::described_name(std::string_view name, std::uint32_t id) {
  constexpr std::size_t longest = 63;
  std::string text;
  for (const char c : name) {
    const bool continues_character = (c & 0xC0) == 0x80;
    if (!continues_character && text.size() < longest) text += c >= ' ' && c <= '~' ? c : '?';
  }
  if (text != name) losses_.add("a name was cut down to 63 characters of ASCII", id);
  return text;
}

/// Makes sure that the last frame held is the one that `now_` lies in.
void TrackMixer::open_frame() {
  if (!held_.empty() && now_ < time_of(current_frame() + 1)) return;
  TrackFrame frame{plan_.bed};
  frame.objects.resize(std::max(plan_.objects, slots_.size()), {{Placement{}}});
  frame.audio.resize(plan_.bed.count() + frame.objects.size());
  for (std::size_t i = 0; !held_.empty() && i < frame.objects.size(); ++i) {
    const ObjectTrack& before = held_.back().objects[i];
    frame.objects[i].kinds = before.kinds;
    frame.objects[i].name = before.name;
    frame.objects[i].placements[0] =
        *std::find_if(before.placements.rbegin(), before.placements.rend(),
                      [](const std::optional<Placement>& each) { return each.has_value(); });
  }
  held_.push_back(std::move(frame));
  while (time_of(first_held_ + 1) + rest_ <= time_of(current_frame())) release_frame();
}

void TrackMixer::release_frame() {
  sink_(std::move(held_.front()));
  held_.pop_front();
  ++first_held_;
}

std::uint64_t TrackMixer::finish() {
  while (!held_.empty()) release_frame();
  return time_of(first_held_) - now_;
}

}  // namespace mda::iab
