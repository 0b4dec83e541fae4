#include "formats/timeline/slicer.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "formats/io/system.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// Reads the takes a frame at a time. Each is open only while it plays.
class TakeReader {
 public:
  TakeReader(const Timeline& timeline, Audio audio, Log& log)
      : timeline_(timeline), audio_(audio), log_(log), takes_(timeline.takes.size()) {
    for (std::size_t i = 0; i < takes_.size(); ++i) {
      const Take& take = timeline.takes[i];
      takes_[i].end = take.length ? take.start + *take.length : for_ever;
      takes_[i].is_used.resize(take.channels);
    }
  }

  /// The track is wanted until then.
  void use(Track track, std::uint64_t until) {
    takes_[track.take].is_used[track.channel] = true;
    takes_[track.take].wanted_until = std::max(takes_[track.take].wanted_until, until);
  }

  /// `for_ever` until a take of unknown length is found to end.
  [[nodiscard]] std::uint64_t end_of(std::size_t take) const { return takes_[take].end; }

  void read(Interval frame) {
    for (std::size_t i = 0; i < takes_.size(); ++i) {
      Playing& playing = takes_[i];
      const Take& take = timeline_.takes[i];
      const Interval part{std::max(frame.begin, take.start),
                          std::min({frame.end, playing.end, playing.wanted_until})};
      if (part.begin >= part.end || (audio_ == Audio::unwanted && take.length)) {
        playing.source.reset();
        playing.samples = {};
        continue;
      }
      if (playing.source == nullptr) playing.source = take.open(timeline_.pcm, log_);
      playing.samples.resize(take.channels);
      pointers_.assign(take.channels, nullptr);
      for (std::size_t channel = 0; channel < take.channels; ++channel) {
        if (!playing.is_used[channel]) continue;
        playing.samples[channel].assign(frame.end - frame.begin, 0);
        pointers_[channel] = &playing.samples[channel][part.begin - frame.begin];
      }
      const std::size_t count = playing.source->read(pointers_, part.end - part.begin);
      if (part.begin + count < part.end && !take.length) playing.end = part.begin + count;
    }
  }

  /// The whole frame's samples; none if they are all silence.
  [[nodiscard]] std::span<const std::int32_t> samples(Track track) const {
    const auto& channels = takes_[track.take].samples;
    return channels.empty() ? std::span<const std::int32_t>{} : channels[track.channel];
  }

 private:
  struct Playing {
    std::unique_ptr<AudioSource> source;
    std::uint64_t end = 0;
    std::uint64_t wanted_until = 0;
    std::vector<bool> is_used;
    std::vector<std::vector<std::int32_t>> samples;
  };

  const Timeline& timeline_;
  Audio audio_;
  Log& log_;
  std::vector<Playing> takes_;
  std::vector<std::int32_t*> pointers_;
};

/// One playing of a timeline from start to end.
class SlicerPass {
 public:
  SlicerPass(const Timeline& timeline, std::uint16_t slice_size, Audio audio, Log& log)
      : timeline_(timeline), slice_size_(slice_size), log_(log), takes_(timeline, audio, log) {
    gather_fragments(timeline.parts);
  }

  void play(FrameConsumer& consumer) {
    Cadence cadence(timeline_.frame_rate.value_or(FrameRate{}), timeline_.pcm.sample_rate);
    const std::vector<std::uint16_t>& sizes = timeline_.first_frame_sizes;
    for (std::size_t index = 0; !consumer.is_done(); ++index) {
      throw_if_stopped();
      frame_ = {frame_.end, frame_.end + (index < sizes.size() ? sizes[index] : cadence.next())};
      takes_.read(frame_);
      const std::uint64_t end = program_end();
      if (end == 0) refuse(timeline_.name, "there is no audio to encode");
      if (frame_.begin >= end) return;
      frame_.end = std::min(frame_.end, end);
      consumer.frame(make_frame());
      if (end < for_ever) log_.progress(static_cast<double>(frame_.end) / static_cast<double>(end));
    }
  }

 private:
  void gather_fragments(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      if (source_of(part.entity) != nullptr) fragments_.push_back(&part);
      if (part.track) takes_.use(*part.track, part.end.value_or(for_ever));
      gather_fragments(part.members);
    }
  }

  [[nodiscard]] Interval span_of(const Part& part) const {
    if (source_of(part.entity) == nullptr) return {0, for_ever};
    return {part.start, part.end     ? *part.end
                        : part.track ? takes_.end_of(part.track->take)
                                     : part.start};
  }

  [[nodiscard]] std::uint64_t program_end() const {
    std::uint64_t end = 0;
    for (const Part* part : fragments_) end = std::max(end, span_of(*part).end);
    return timeline_.duration.value_or(end);
  }

  void add_cuts(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      const Interval span = span_of(part);
      const Interval present{std::max(span.begin, frame_.begin), std::min(span.end, frame_.end)};
      if (present.begin >= present.end) continue;
      Cuts own;
      for (const auto& animation : part.animations) animation->add_cuts(present, own);
      if (part.heard) own.times.insert(own.times.end(), {part.heard->begin, part.heard->end});
      own.times.insert(own.times.end(), {present.begin, present.end});
      for (const std::uint64_t time : own.times)
        cuts_.times.push_back(std::clamp(time, present.begin, present.end));
      for (const Interval& movement : own.movements) {
        cuts_.movements.push_back(
            {std::max(movement.begin, present.begin), std::min(movement.end, present.end)});
      }
      add_cuts(part.members);
    }
  }

  std::vector<Interval> divide_frame() {
    cuts_.times = {frame_.begin, frame_.end};
    cuts_.movements.clear();
    add_cuts(timeline_.parts);
    std::vector<std::uint64_t>& times = cuts_.times;
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());

    std::vector<Interval> slices;
    for (std::size_t i = 0; i + 1 < times.size(); ++i) {
      const std::uint64_t length = times[i + 1] - times[i];
      const bool is_moving =
          length > slice_size_ &&
          std::any_of(cuts_.movements.begin(), cuts_.movements.end(), [&](Interval movement) {
            return movement.begin < times[i + 1] && movement.end > times[i];
          });
      const std::uint64_t pieces = is_moving ? (length + slice_size_ - 1) / slice_size_ : 1;
      for (std::uint64_t k = 0; k < pieces; ++k)
        slices.push_back({times[i] + length * k / pieces, times[i] + length * (k + 1) / pieces});
    }
    return slices;
  }

  Frame make_frame() {
    arena_.reset();
    assets_.clear();
    asset_ids_.clear();
    names_.clear();
    slices_.clear();
    for (const Interval slice : divide_frame()) {
      slices_.push_back({static_cast<std::uint16_t>(slice.end - slice.begin),
                         entities_in(timeline_.parts, slice)});
      if (arena_.exhausted())
        refuse(timeline_.name,
               "a frame's metadata is over the limit of 256 MiB; use a larger --slice-size");
    }
    return {timeline_.program_uri ? *timeline_.program_uri : std::string_view{},
            timeline_.pcm.sample_rate,
            timeline_.first_offset + frame_.begin,
            static_cast<std::uint16_t>(frame_.end - frame_.begin),
            timeline_.extensions,
            assets_,
            slices_};
  }

  List<Entity> entities_in(const std::vector<Part>& parts, Interval slice) {
    const auto is_present = [&](const Part& part) {
      const Interval span = span_of(part);
      return slice.begin >= span.begin && slice.begin < span.end;
    };
    const std::span<Entity> entities =
        arena_.make_array<Entity>(std::count_if(parts.begin(), parts.end(), is_present));
    std::size_t count = 0;
    for (const Part& part : parts) {
      if (count < entities.size() && is_present(part) && place(part, slice, entities[count]))
        ++count;
    }
    return {entities.data(), count};
  }

  bool place(const Part& part, Interval slice, Entity& entity) {
    entity = part.entity;
    for (const auto& animation : part.animations) {
      if (!animation->apply(slice, entity, arena_)) return false;
    }
    if (Source* source = editable_source(entity); source == nullptr) {
      set_members(entity, entities_in(part.members, slice));
      if (members_of(entity).empty()) return false;
    } else if (!source->external_uri) {
      const bool is_heard =
          !part.heard || (slice.begin >= part.heard->begin && slice.begin < part.heard->end);
      source->asset = asset_for(is_heard ? part.track : std::nullopt);
      if (slice.begin != frame_.begin)
        source->offset = static_cast<std::uint16_t>(slice.begin - frame_.begin);
    }
    const std::string_view name = name_of(entity);
    if (!name.empty() && std::exchange(names_[entity.id], name) == name) {
      entity.extensions = without_extension<NameExtension>(entity.extensions, arena_);
    }
    return true;
  }

  std::uint16_t asset_for(const std::optional<Track>& track) {
    const auto key = track ? std::pair{track->take, track->channel} : std::pair{SIZE_MAX, SIZE_MAX};
    const auto [found, is_new] =
        asset_ids_.try_emplace(key, static_cast<std::uint16_t>(assets_.size() + 1));
    if (is_new) {
      const std::span<const std::int32_t> samples =
          track ? takes_.samples(*track) : std::span<const std::int32_t>{};
      assets_.push_back({found->second, timeline_.pcm.encoding,
                         samples.first(std::min(samples.size(), frame_.end - frame_.begin))});
    }
    return found->second;
  }

  const Timeline& timeline_;
  std::uint64_t slice_size_;
  Log& log_;
  TakeReader takes_;
  std::vector<const Part*> fragments_;
  Interval frame_;
  Cuts cuts_;
  Arena arena_{Limits{}.metadata_bytes};
  std::vector<Asset> assets_;
  std::map<std::pair<std::size_t, std::size_t>, std::uint16_t> asset_ids_;
  std::unordered_map<std::uint32_t, std::string_view> names_;
  std::vector<Slice> slices_;
};

class TimelineSource : public FrameSource {
 public:
  TimelineSource(Timeline timeline, std::uint16_t slice_size)
      : timeline_(std::move(timeline)), slice_size_(slice_size) {
    check_frame_rate(timeline_.frame_rate.value_or(FrameRate{}), timeline_.pcm.sample_rate);
  }

  void play(FrameConsumer& consumer, Audio audio, Log& log) override {
    SlicerPass(timeline_, slice_size_, audio, log).play(consumer);
  }
  [[nodiscard]] bool can_play_twice() const override { return timeline_.can_play_twice; }

 private:
  Timeline timeline_;
  std::uint16_t slice_size_;
};

}  // namespace

std::unique_ptr<FrameSource> sliced(Timeline timeline, std::uint16_t slice_size) {
  return std::make_unique<TimelineSource>(std::move(timeline), slice_size);
}

void check_frame_rate(FrameRate rate, std::uint32_t sample_rate) {
  if (!Cadence(rate, sample_rate).is_usable())
    bad_usage("that frame rate does not give frames of 1 to 65535 samples");
}

}  // namespace mda
