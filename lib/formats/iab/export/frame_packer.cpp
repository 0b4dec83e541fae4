#include "formats/iab/export/frame_packer.hpp"

#include <algorithm>
#include <cmath>

#include "bits/pcm.hpp"
#include "formats/iab/dlc/dlc.hpp"
#include "model/samples.hpp"
#include "support/text/words.hpp"

namespace mda::iab {
namespace {

constexpr unsigned sample_bits = 24;
constexpr unsigned fewest_sample_bits = 16;
constexpr std::size_t largest_packed_frame = 1 << 24;

/// To the nearest value that has `bits` bits.
std::int32_t shortened(std::int32_t sample, unsigned bits) {
  const std::int64_t step = std::int64_t{1} << (32 - bits);
  return static_cast<std::int32_t>(std::min<std::int64_t>(sample + step / 2, INT32_MAX) & -step);
}

void store_little_endian(std::span<const std::int32_t> samples, std::vector<std::byte>& out) {
  out.resize(3 * samples.size());
  std::byte* next = out.data();
  for (const std::int32_t sample : samples) {
    *next++ = static_cast<std::byte>(sample >> 8);
    *next++ = static_cast<std::byte>(sample >> 16);
    *next++ = static_cast<std::byte>(sample >> 24);
  }
}

syntax::Description description_for(std::uint8_t kinds, const std::string& name, Arena& arena) {
  syntax::Description description{kinds != 0 ? kinds : content::not_indicated};
  if (name.empty()) return description;
  description.kinds |= syntax::constant::has_text;
  const std::span<std::uint8_t> text = arena.make_array<std::uint8_t>(name.size() + 1);
  if (!text.empty()) std::ranges::copy(name, text.begin());
  description.text = ssl::Array<std::uint8_t>::of(text);
  return description;
}

/// Its audio has the ids from 1 on.
BedDefinition bed_for(const TrackFrame& frame, Arena& arena) {
  std::vector<syntax::BedChannel> channels;
  for (std::size_t i = 0; i < speaker_count; ++i) {
    const auto audio_id = static_cast<std::uint32_t>(channels.size() + 1);
    if (frame.bed[i]) channels.push_back({kind_of(i).id, audio_id, unity_gain});
  }
  return {.channels = ssl::Array<syntax::BedChannel>::of(arena.copy_array(channels)),
          .description = description_for(frame.bed_kinds.value_or(0), frame.bed_name, arena)};
}

ObjectDefinition object_for(const ObjectTrack& track, std::size_t sub_blocks, Arena& arena) {
  ObjectDefinition object{.use_case = syntax::constant::always,
                          .description = description_for(track.kinds, track.name, arena)};
  Placement written = track.placements[0].value_or(Placement{});
  object.first = pan_for(written, arena);
  const std::span later = arena.make_array<std::optional<syntax::Pan>>(sub_blocks - 1);
  for (std::size_t i = 0; i < later.size(); ++i) {
    const std::optional<Placement>& placement = track.placements[i + 1];
    if (!placement || have_same_codes(*placement, written)) continue;
    written = *placement;
    later[i] = pan_for(written, arena);
  }
  object.later = ssl::Array<std::optional<syntax::Pan>>::of(later);
  return object;
}

/// The bed comes first, and it and each object directly after their own audio, as Dolby's profile
/// for IMF asks.
std::vector<FrameChild> elements_for(const TrackFrame& frame, const Timing& timing,
                                     std::span<const std::vector<std::byte>> payloads,
                                     Delivery delivery, Arena& arena) {
  std::vector<FrameChild> elements;
  const std::size_t bed_size = frame.bed.count();
  for (std::size_t track = 0; track < payloads.size(); ++track) {
    const auto id = static_cast<std::uint32_t>(track + 1);
    const ssl::ByteView bytes{Bytes(payloads[track])};
    if (delivery == Delivery::imf) {
      elements.push_back(
          {.pcm = arena.make(syntax::AudioDataPCM{.audio_id = id, .samples = bytes})});
    } else {
      elements.push_back(
          {.dlc = arena.make(syntax::AudioDataDLC{.audio_id = id, .payload = bytes})});
    }
    if (track + 1 == bed_size) elements.push_back({.bed = arena.make(bed_for(frame, arena))});
    if (track < bed_size) continue;
    ObjectDefinition object =
        object_for(frame.objects[track - bed_size], timing.sub_block_count(), arena);
    object.meta_id = static_cast<std::uint32_t>(track - bed_size + 1);
    object.audio_id = id;
    elements.push_back({.object = arena.make(object)});
  }
  return elements;
}

}  // namespace

struct FramePacker::RoundedFrame {
  std::uint64_t index = 0;
  TrackFrame tracks;  ///< Without its audio.
  std::vector<std::vector<std::int32_t>> audio;
};

struct FramePacker::Task {
  FramePointer before;
  FramePointer frame;
  FramePointer after;
  unsigned object_bits = sample_bits;
  std::vector<std::vector<std::byte>> payloads;
  Arena arena;
  ByteBuffer buffer{largest_packed_frame};
  Bytes bytes;
};

FramePacker::FramePacker(Delivery delivery, const Timing& timing, unsigned threads,
                         FrameOutput& output)
    : delivery_(delivery),
      timing_(timing),
      output_(output),
      pipeline_(
          threads, [this](std::size_t slot) { pack(*tasks_[slot]); },
          [this](std::size_t slot) { deliver(*tasks_[slot]); }) {
  while (tasks_.size() < pipeline_.slot_count()) tasks_.push_back(std::make_unique<Task>());
}

FramePacker::~FramePacker() = default;

std::vector<std::int32_t> FramePacker::rounded(std::span<const float> samples) {
  std::vector<std::int32_t> words(timing_.frame_size());
  if (samples.empty()) return words;
  if (fault_in(samples) != SampleFault::none) {
    if (clipped_ == 0) first_clipped_frame_ = frames_;
    for (const float sample : samples) {
      clipped_ += std::abs(sample) > 1 ? 1 : 0;
      peak_ = std::max(peak_, std::abs(sample));
    }
  }
  scratch_.resize(pcm::bytes_per_sample(pcm::Width::bits24) * samples.size());
  pcm::pack(samples, pcm::Width::bits24, scratch_.data(), 0);
  pcm::unpack(scratch_.data(), 0, pcm::Width::bits24, words);
  return words;
}

void FramePacker::add(TrackFrame frame) {
  auto next = std::make_shared<RoundedFrame>();
  for (const std::vector<float>& samples : frame.audio) next->audio.push_back(rounded(samples));
  frame.audio.clear();
  next->index = frames_++;
  next->tracks = std::move(frame);
  submit(std::move(next));
}

void FramePacker::submit(FramePointer next) {
  if (waiting_ != nullptr) {
    Task& task = *tasks_[pipeline_.free_slot()];
    task.before = before_;
    task.frame = waiting_;
    task.after = next;
    pipeline_.submit();
  }
  before_ = std::move(waiting_);
  waiting_ = std::move(next);
}

void FramePacker::code_track(Task& task, std::size_t track) const {
  std::span<const std::int32_t> samples = task.frame->audio[track];
  if (delivery_ == Delivery::imf) return store_little_endian(samples, task.payloads[track]);

  std::vector<std::int32_t> shorter;
  if (task.object_bits < sample_bits) {
    for (const std::int32_t sample : samples)
      shorter.push_back(shortened(sample, task.object_bits));
    samples = shorter;
  }
  const auto audio_in = [track](const FramePointer& frame) {
    const bool has_track = frame != nullptr && track < frame->audio.size();
    return has_track ? std::span(frame->audio[track]) : std::span<const std::int32_t>{};
  };
  const unsigned blocks = timing_.rate.dlc_blocks;
  const DlcShape shape{blocks, Timing{timing_.rate}.frame_size() / blocks,
                       timing_.sample_rate != 48000};
  encode_dlc(samples, shape, task.payloads[track], {audio_in(task.before), audio_in(task.after)});
}

/// A frame that is too large for cinema is coded again with fewer bits in its objects.
void FramePacker::pack(Task& task) const {
  const RoundedFrame& frame = *task.frame;
  const std::uint64_t limit = cinema_bytes_per_second / timing_.rate.frames.numerator;
  task.payloads.resize(frame.audio.size());
  std::size_t first_track = 0;
  for (task.object_bits = sample_bits; task.object_bits >= fewest_sample_bits; --task.object_bits) {
    for (std::size_t track = first_track; track < frame.audio.size(); ++track)
      code_track(task, track);
    task.arena.reset();
    std::vector<FrameChild> elements =
        elements_for(frame.tracks, timing_, task.payloads, delivery_, task.arena);
    syntax::BitstreamFrame whole;
    whole.segment.frame = {.version = syntax::constant::version,
                           .sample_rate = static_cast<std::uint8_t>(timing_.sample_rate / 96000),
                           .bit_depth = 1,
                           .frame_rate = timing_.rate.code,
                           .max_rendered = static_cast<std::uint32_t>(frame.audio.size()),
                           .children = ssl::Array<FrameChild>::of(elements)};
    task.bytes = task.arena.exhausted() ? Bytes{} : write_frame(whole, task.buffer);
    if (task.bytes.empty()) throw std::bad_alloc();
    if (delivery_ == Delivery::imf || task.bytes.size() <= limit) return;
    first_track = frame.tracks.bed.count();
  }
}

void FramePacker::deliver(const Task& task) {
  if (task.object_bits < fewest_sample_bits) {
    refuse(output_.name(),
           fmt::format("at {} the frame is too large for cinema, even with its objects at {} bits; "
                       "use fewer objects or 48 kHz, or write it for IMF with --to iab",
                       time_of(task.frame->index), fewest_sample_bits));
  }
  if (task.object_bits < sample_bits) {
    if (shortened_frames_++ == 0) first_shortened_frame_ = task.frame->index;
    most_bits_dropped_ = std::max(most_bits_dropped_, sample_bits - task.object_bits);
  }
  output_.write(task.bytes);
}

std::string FramePacker::time_of(std::uint64_t frame) const {
  return clock_time(static_cast<double>(frame * timing_.frame_size()) / timing_.sample_rate);
}

void FramePacker::finish(Log& log) {
  submit(nullptr);
  pipeline_.finish();
  if (clipped_ != 0) {
    log.warn(fmt::format(
        "{}: {} clipped, by up to {:.1f} dB and first at {}; IAB has no room above full scale, so "
        "lower the gains",
        output_.name(), counted(clipped_, "sample"), 20 * std::log10(peak_),
        time_of(first_clipped_frame_)));
  }
  if (shortened_frames_ != 0) {
    log.write(
        {Severity::warning,
         fmt::format("{}: to fit cinema's limit on size, the objects of {} were rounded to as "
                     "few as {} bits, first at {}",
                     output_.name(), counted(shortened_frames_, "frame"),
                     sample_bits - most_bits_dropped_, time_of(first_shortened_frame_)),
         "loss", shortened_frames_});
  }
}

}  // namespace mda::iab
