#include "formats/adm/import/block_animation.hpp"

#include "model/edit.hpp"

namespace mda::adm {
namespace {

class BlockAnimation : public Animation {
 public:
  explicit BlockAnimation(BlockPlaying playing)
      : fragments_(std::move(playing.fragments)),
        role_(playing.role),
        span_(playing.span),
        keeps_place_(playing.keeps_place),
        survey_(std::move(playing.survey)),
        surveyed_(playing.surveyed) {}

  void add_cuts(Interval frame, Cuts& cuts) const override {
    const TimedChannel& timed = fragments_->timed;
    const auto edge = [&](std::uint64_t time) {
      keeps_place_ ? cuts.jump_at(time) : cuts.times.push_back(time);
    };
    const std::size_t first_block = timed.block_at(frame.begin);
    const std::size_t count = timed.size();
    Samples latest = samples_of(std::max<std::size_t>(first_block, 1) - 1);
    Samples next = samples_of(first_block);
    for (std::size_t block = first_block; block < count; ++block) {
      const Samples before = latest;
      const Samples own = next;
      if (own.start > frame.end || own.start >= span_.end) break;
      latest = own;
      if (block + 1 < count) next = samples_of(block + 1);
      if (own.end < next.start) edge(own.end);
      if (block == 0) continue;
      if (before.end < own.start) {
        edge(own.start);
      } else if (timed.values(block) != timed.values(block - 1)) {
        if (own.target == own.start) cuts.jump_at(own.start);
        if (own.target == own.start) continue;
        cuts.times.insert(cuts.times.end(), {own.start, own.target});
        if (!drifts(block, own.target - own.start, frame))
          cuts.movements.push_back({own.start, own.target});
        // A fragment's first slice cannot ramp, so that one is kept short.
        const std::uint64_t first = std::max(own.start, span_.begin);
        if (first < own.target &&
            (first == span_.begin || (before.start == own.start && !covers(first - 1))))
          cuts.times.push_back(first + 1);
      }
    }
  }

  bool apply(Interval slice, SliceDetail detail, Entity& entity, Arena& arena) const override {
    const TimedChannel& timed = fragments_->timed;
    const std::uint64_t last = std::max(span_.end, span_.begin + 1) - 1;
    const std::uint64_t due = std::clamp(slice.end, span_.begin, span_.end);
    if (!keeps_place_ && !covers(slice.begin)) return false;
    if (survey_ != nullptr && detail == SliceDetail::whole) survey(overlap(slice, surveyed_));
    std::size_t block = timed.block_at(std::min(due, last));
    Samples own = samples_of(block);
    const bool is_in_gap = due < span_.end && due >= own.end;
    if (is_in_gap && !keeps_place_) own = samples_of(block = timed.block_at(slice.begin));
    const double share =
        due < own.target && due >= own.start
            ? static_cast<double>(due - own.start) / static_cast<double>(own.target - own.start)
            : 1;
    fragments_->apply(role_, {block, share}, detail, entity, arena);
    if (keeps_place_ && !covers(std::min(due, last))) editable_source(entity)->gain = silent;
    return true;
  }

 private:
  using Samples = TimedChannel::Samples;

  [[nodiscard]] Samples samples_of(std::size_t block) const {
    return fragments_->timed.samples(block);
  }

  /// Whether a ramp only changes a place in the room, and by so little within the frame that it
  /// needs no short slices: both renderers then ramp the same gains in a straight line.
  [[nodiscard]] bool drifts(std::size_t block, std::uint64_t ramp_length, Interval frame) const {
    constexpr double farthest = 0.05;
    const Values& from = fragments_->timed.values(block - 1);
    Values to = fragments_->timed.values(block);
    const Vec3 way{to.position[0] - from.position[0], to.position[1] - from.position[1],
                   to.position[2] - from.position[2]};
    to.position = from.position;
    if (!to.is_cartesian || to != from) return false;
    const auto within_frame = static_cast<double>(std::min(ramp_length, frame.length()));
    return length(way) * within_frame <= farthest * static_cast<double>(ramp_length);
  }

  void survey(Interval heard) const {
    if (heard.is_empty()) return;
    const TimedChannel& timed = fragments_->timed;
    const std::size_t first = timed.block_at(heard.begin);
    const std::size_t last = timed.block_at(heard.end - 1);
    for (std::size_t block = first; block <= last; ++block) {
      if (block == latest_surveyed_) continue;
      survey_->compare(*fragments_, block, compared_);
      latest_surveyed_ = block;
    }
  }

  [[nodiscard]] bool covers(std::uint64_t sample) const {
    return sample < samples_of(fragments_->timed.block_at(sample)).end;
  }

  std::shared_ptr<Fragments> fragments_;
  Fragments::Role role_;
  Interval span_;
  bool keeps_place_;
  std::shared_ptr<GainSurvey> survey_;
  Interval surveyed_;
  mutable std::size_t latest_surveyed_ = SIZE_MAX;
  mutable std::vector<GainSurvey::Compared> compared_;
};

}  // namespace

std::shared_ptr<const Animation> animate(BlockPlaying playing) {
  return std::make_shared<BlockAnimation>(std::move(playing));
}

}  // namespace mda::adm
