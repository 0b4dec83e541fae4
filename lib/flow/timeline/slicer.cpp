#include "flow/timeline/slicer.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "flow/timeline/part_cursor.hpp"
#include "flow/timeline/take_reader.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"
#include "support/system.hpp"

namespace mda {
namespace {

/// The frames of a timeline, one after another.
class FrameGrid {
 public:
  explicit FrameGrid(const Timeline& timeline)
      : first_sizes_(timeline.first_frame_sizes),
        cadence_(timeline.frame_rate.value_or(FrameRate{}), timeline.pcm.sample_rate) {}

  Interval next() {
    const std::uint64_t begin = end_;
    end_ += count_ < first_sizes_.size() ? first_sizes_[count_] : cadence_.next();
    ++count_;
    return {begin, end_};
  }

  /// Goes on to the frame that holds the sample.
  Interval skip_to(std::uint64_t sample) {
    Interval frame = next();
    while (frame.end <= sample) frame = next();
    return frame;
  }

 private:
  const std::vector<std::uint16_t>& first_sizes_;
  Cadence cadence_;
  std::uint64_t count_ = 0;
  std::uint64_t end_ = 0;
};

/// When a programme ends: at its stated duration, or else with its last fragment.
class ProgramEnd {
 public:
  explicit ProgramEnd(const Timeline& timeline) : known_(timeline.duration.value_or(0)) {
    if (!timeline.duration) add(timeline.parts);
  }

  /// The programme lasts at least this long.
  [[nodiscard]] std::uint64_t known() const { return known_; }

  /// `for_ever` until every take of unknown length has ended.
  std::uint64_t get(const TakeReader& takes) {
    while (!open_ended_.empty() && takes.end_of(open_ended_.back()) != for_ever) {
      known_ = std::max(known_, takes.end_of(open_ended_.back()));
      open_ended_.pop_back();
    }
    return open_ended_.empty() ? known_ : for_ever;
  }

 private:
  void add(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      add(part.members);
      if (source_of(part.entity) == nullptr) continue;
      known_ = std::max(known_, part.end.value_or(part.start));
      if (!part.end && part.track) open_ended_.push_back(part.track->take);
    }
  }

  std::uint64_t known_;
  std::vector<std::size_t> open_ended_;
};

/// One playing of a timeline. The work for a frame depends only on what is present in it.
class SlicerPass {
 public:
  SlicerPass(const Timeline& timeline, std::uint16_t slice_size, const Pass& pass)
      : timeline_(timeline),
        slice_size_(slice_size),
        pass_(pass),
        takes_(timeline, pass.audio, pass.log),
        parts_(timeline.parts, takes_) {}

  void play(FrameConsumer& consumer) {
    FrameGrid grid(timeline_);
    ProgramEnd program_end(timeline_);
    for (frame_ = grid.skip_to(pass_.start.clock.now()); !consumer.is_done();
         frame_ = grid.next()) {
      throw_if_stopped();
      takes_.read(frame_);
      const std::uint64_t end = program_end.get(takes_);
      if (end == 0) refuse(timeline_.name, "there is no audio to encode");
      if (frame_.begin >= end) return;
      frame_.end = std::min(frame_.end, end);
      parts_.move_to(frame_);
      consumer.frame(make_frame());
      if (end < for_ever) pass_.log.progress(frame_.end, end);
    }
  }

 private:
  void add_cuts(const PartCursor& cursor) {
    for (const PartCursor::Entry* entry : cursor.present()) {
      const Part& part = *entry->part;
      const Interval present = overlap(cursor.span_of(*entry), frame_);
      if (present.is_empty()) continue;
      Cuts own;
      for (const auto& animation : part.animations) animation->add_cuts(present, own);
      if (part.heard) own.times.insert(own.times.end(), {part.heard->begin, part.heard->end});
      own.times.insert(own.times.end(), {present.begin, present.end});
      for (const std::uint64_t time : own.times)
        cuts_.times.push_back(std::clamp(time, present.begin, present.end));
      for (const Interval& movement : own.movements)
        cuts_.movements.push_back(overlap(movement, present));
      if (entry->members != nullptr) add_cuts(*entry->members);
    }
  }

  std::vector<Interval> divide_frame() {
    cuts_.times = {frame_.begin, frame_.end};
    cuts_.movements.clear();
    add_cuts(parts_);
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
      slices_.push_back(
          {static_cast<std::uint16_t>(slice.end - slice.begin), entities_in(parts_, slice)});
      if (arena_.exhausted())
        refuse(timeline_.name,
               "a frame's metadata is over the limit of 256 MiB; use a larger --slice-size");
    }
    return {*timeline_.program_uri,
            timeline_.pcm.sample_rate,
            timeline_.first_offset + frame_.begin,
            static_cast<std::uint16_t>(frame_.end - frame_.begin),
            timeline_.extensions,
            assets_,
            slices_};
  }

  List<Entity> entities_in(const PartCursor& cursor, Interval slice) {
    const auto is_present = [&](const PartCursor::Entry* entry) {
      return cursor.span_of(*entry).holds(slice.begin);
    };
    const std::span<Entity> entities = arena_.make_array<Entity>(
        std::count_if(cursor.present().begin(), cursor.present().end(), is_present));
    std::size_t count = 0;
    for (const PartCursor::Entry* entry : cursor.present()) {
      if (count < entities.size() && is_present(entry) && place(*entry, slice, entities[count]))
        ++count;
    }
    return {entities.data(), count};
  }

  /// False if the part turns out to be absent from the slice.
  bool place(const PartCursor::Entry& entry, Interval slice, Entity& entity) {
    const Part& part = *entry.part;
    entity = part.entity;
    for (const auto& animation : part.animations) {
      if (!animation->apply(slice, entity, arena_)) return false;
    }
    if (Source* source = editable_source(entity); source == nullptr) {
      set_members(entity, entities_in(*entry.members, slice));
      if (members_of(entity).empty()) return false;
    } else if (!source->external_uri) {
      const bool is_heard = !part.heard || part.heard->holds(slice.begin);
      source->asset = asset_for(is_heard ? part.track : std::nullopt);
      if (slice.begin != frame_.begin)
        source->offset = static_cast<std::uint16_t>(slice.begin - frame_.begin);
    }
    const std::string_view name = name_of(entity);
    if (name.empty()) return true;
    // A name is written once a frame.
    if (names_[entity.id] == name)
      entity.extensions = without_extension<NameExtension>(entity.extensions, arena_);
    names_[entity.id] = name;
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
  const Pass& pass_;
  TakeReader takes_;
  PartCursor parts_;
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
    if (!timeline_.program_uri) timeline_.program_uri = fresh_uuid_urn();
  }

  [[nodiscard]] StartPoint find(double seconds) override {
    if (!timeline_.can_play_twice) return {};
    StartPoint start;
    start.clock.set_rate(timeline_.pcm.sample_rate);
    const std::uint64_t last = std::max<std::uint64_t>(ProgramEnd(timeline_).known(), 1) - 1;
    const std::uint64_t sample = std::min(start.clock.sample_at(seconds), last);
    start.clock.advance(FrameGrid(timeline_).skip_to(sample).begin);
    return start;
  }
  [[nodiscard]] bool can_play_twice() const override { return timeline_.can_play_twice; }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    SlicerPass(timeline_, slice_size_, pass).play(consumer);
  }

  Timeline timeline_;
  std::uint16_t slice_size_;
};

}  // namespace

SourcePointer sliced(Timeline timeline, std::uint16_t slice_size) {
  return std::make_unique<TimelineSource>(std::move(timeline), slice_size);
}

void check_frame_rate(FrameRate rate, std::uint32_t sample_rate) {
  if (!Cadence(rate, sample_rate).is_usable())
    bad_usage("that frame rate does not give frames of 1 to 65535 samples");
}

}  // namespace mda
