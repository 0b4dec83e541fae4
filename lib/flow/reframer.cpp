// A range is cut in two steps. The source starts as near to it as it can, and the Reframer drops or
// trims the frames that reach outside it.
#include "flow/reframer.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "flow/external_audio.hpp"
#include "flow/room_place.hpp"
#include "flow/timeline/path.hpp"
#include "flow/timeline/slicer.hpp"
#include "model/asset_index.hpp"
#include "model/cadence.hpp"
#include "model/complexity.hpp"
#include "model/copy.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// Builds one frame from pieces of others.
class FrameJoiner {
 public:
  [[nodiscard]] std::size_t duration() const { return frame_.duration; }

  /// Starts on the next input frame. Only its first piece in the output carries its unknown data.
  void start_input(const Frame& input) {
    input_ = &input;
    input_assets_.index(input.assets);
    is_input_new_ = true;
    names_.clear();
    runs_.clear();
  }

  /// Adds samples `part` of the slice, which starts at `slice_start` in its frame.
  void add(const Slice& slice, std::size_t slice_start, Interval part) {
    if (slices_.empty()) {
      frame_ = {arena_.copy_text(input_->program_uri), input_->sample_rate,
                input_->offset + slice_start + part.begin, 0,
                deep_copy(input_->extensions, arena_)};
    }
    if (is_input_new_) keep_unknown_data();
    is_input_new_ = false;

    const double fraction = static_cast<double>(part.end) / slice.duration;
    const List<Entity> entities =
        edited(deep_copy(slice.entities, arena_), arena_, [&](Entity& entity) {
          if (part.begin != 0) entity.unparsed = nullptr;
          if (fraction < 1) stop_part_way(entity, fraction);
          if (Source* source = editable_source(entity)) move_audio(*source, slice_start, part);
          place_name(entity);
        });
    slices_.push_back({static_cast<std::uint16_t>(part.end - part.begin), entities,
                       part.begin == 0 ? deep_copy(slice.unparsed, arena_) : nullptr});
    frame_.duration = static_cast<std::uint16_t>(frame_.duration + slices_.back().duration);
  }

  /// Call for every slice of the input, kept or not, after any add() of it.
  void pass(const Slice& slice) {
    before_.clear();
    for_each_entity(slice.entities, [this](const Entity& entity) {
      if (source_of(entity) != nullptr)
        before_[entity.id] = {motion_of(entity), any_room_place_of(entity)};
      if (!name_of(entity).empty()) names_[entity.id] = name_of(entity);
    });
  }

  /// Whether anything ramps across the slice, which must be the one after the last passed.
  [[nodiscard]] bool ramps_in(const Slice& slice) const {
    bool ramps = false;
    for_each_entity(slice.entities, [&](const Entity& entity) {
      const auto from = before_.find(entity.id);
      ramps = ramps || (from != before_.end() && from->second.motion != motion_of(entity));
    });
    return ramps;
  }

  void forget_motion() { before_.clear(); }

  void send(FrameConsumer& consumer) {
    if (slices_.empty()) return;
    std::vector<Asset> assets;
    assets.reserve(audio_.size());
    for (const Run& run : audio_)
      assets.push_back({run.id, run.encoding, std::span(run.samples), {}, run.surplus});
    unparsed_.packets = packets_;
    frame_.assets = assets;
    frame_.slices = slices_;
    if (!packets_.empty() || !unparsed_.surplus.empty() || !unparsed_.end_surplus.empty())
      frame_.unparsed = &unparsed_;
    consumer.frame(frame_);

    frame_ = {};
    unparsed_ = {};
    arena_.reset();
    slices_.clear();
    packets_.clear();
    audio_.clear();
    runs_.clear();
    ids_.clear();
    named_.clear();
  }

 private:
  /// What a fragment ramps from.
  struct Values {
    Motion motion;
    std::optional<RoomPlace> place;
  };

  /// A stretch of an input asset, played straight through from sample `first` of the new frame.
  struct Run {
    std::uint16_t id = 0;
    Encoding encoding = Encoding::pcm24;
    Bytes surplus;
    std::size_t first = 0;
    std::vector<std::int32_t> samples;
  };

  void keep_unknown_data() {
    const Unparsed* extra = deep_copy(input_->unparsed, arena_);
    if (extra == nullptr) return;
    if (unparsed_.surplus.empty()) unparsed_.surplus = extra->surplus;
    if (unparsed_.end_surplus.empty()) unparsed_.end_surplus = extra->end_surplus;
    // They go before the assets: a packet after a slice would be read as part of that slice.
    for (const UnknownPacket& packet : extra->packets)
      packets_.push_back({packet.kind, packet.payload});
  }

  /// A slice ramps to its values, so a piece that ends early takes values from part-way.
  void stop_part_way(Entity& entity, double fraction) {
    const auto from = before_.find(entity.id);
    const Motion to = motion_of(entity);
    if (from == before_.end() || from->second.motion == to) return;
    Motion motion = between(from->second.motion, to, fraction);
    const auto amplitude = [](float decibels) { return std::pow(10.0, decibels / 20); };
    motion.gain = static_cast<float>(20 * std::log10(std::lerp(amplitude(from->second.motion.gain),
                                                               amplitude(to.gain), fraction)));
    // Its place in the room holds only for the position that it was stored with.
    const std::optional<RoomPlace> place = any_room_place_of(entity);
    set_motion(entity, motion);
    if (place)
      set_room_place(entity, between(from->second.place.value_or(*place), *place, fraction),
                     arena_);
  }

  void move_audio(Source& source, std::size_t slice_start, Interval part) {
    const std::size_t first = source.offset.value_or(0) + part.begin;
    if (source.external_uri) return advance_external(source, part.begin, arena_);
    const Asset* asset = input_assets_.find(source.asset);
    if (asset == nullptr || asset->encoding == Encoding::other)
      refuse(fmt::format("asset {}", source.asset),
             "it is missing or is not PCM, so it cannot be cut");

    const auto [found, is_new] = runs_.try_emplace(
        {asset->id, source.offset.value_or(0) - static_cast<std::ptrdiff_t>(slice_start)},
        audio_.size());
    if (is_new) audio_.push_back(new_run(*asset));
    Run& run = audio_[found->second];
    const std::size_t at = frame_.duration - run.first;
    run.samples.resize(at + part.end - part.begin);
    read_samples(*asset, first, std::span(run.samples).subspan(at));
    source.asset = run.id;
    source.offset = at != 0 ? std::optional(static_cast<std::uint16_t>(at)) : std::nullopt;
  }

  Run new_run(const Asset& asset) {
    if (ids_.size() > UINT16_MAX)
      refuse("re-framing", "a frame would need over 65536 assets; use shorter frames");
    std::uint16_t id =
        ids_.contains(asset.id) ? static_cast<std::uint16_t>(*ids_.rbegin() + 1) : asset.id;
    while (!ids_.insert(id).second) ++id;
    return {id, asset.encoding, arena_.copy_array(asset.surplus), frame_.duration};
  }

  void place_name(Entity& entity) {
    const auto known = names_.find(entity.id);
    const std::string_view name =
        !name_of(entity).empty() || known == names_.end() ? name_of(entity) : known->second;
    if (name.empty()) return;
    const bool is_written = named_[entity.id] == name;
    named_[entity.id] = name;
    entity.extensions = is_written ? without_extension<NameExtension>(entity.extensions, arena_)
                                   : with_extension(entity.extensions,
                                                    NameExtension{arena_.copy_text(name)}, arena_);
  }

  // The input.
  const Frame* input_ = nullptr;
  AssetIndex input_assets_;
  bool is_input_new_ = false;
  std::unordered_map<std::uint32_t, std::string_view> names_;
  std::unordered_map<std::uint32_t, Values> before_;
  std::map<std::pair<std::uint16_t, std::ptrdiff_t>, std::size_t> runs_;

  // The frame being built.
  Arena arena_;
  Frame frame_;
  Unparsed unparsed_;
  std::vector<Slice> slices_;
  std::vector<UnknownPacket> packets_;
  std::vector<Run> audio_;
  std::set<std::uint16_t> ids_;
  std::unordered_map<std::uint32_t, std::string> named_;
};

class Reframer : public FrameFilter {
 public:
  Reframer(FrameConsumer& consumer, TimeRange range, Framing framing, Clock clock)
      : FrameFilter(consumer), range_(range), framing_(framing), clock_(clock) {}

  void start_program(std::size_t /*index*/, const Frame& first) override {
    clock_.set_rate(first.sample_rate);
    kept_ = clock_.samples_of(range_);
  }

  void frame(const Frame& frame) override {
    if (!continuity_.carries_on_with(frame)) restart(frame.sample_rate);
    const Interval span{clock_.now(), clock_.now() + frame.duration};
    const bool starts_in_ramp =
        span.begin == kept_.begin && !frame.slices.empty() && joiner_.ramps_in(frame.slices[0]);
    const bool is_whole =
        !cadence_ && !starts_in_ramp && span.begin >= kept_.begin && span.end <= kept_.end;
    if (is_whole) next.frame(frame);
    has_kept_any_ = has_kept_any_ || !overlap(span, kept_).is_empty();
    joiner_.start_input(frame);
    for (const Slice& slice : frame.slices) {
      if (!is_whole) add_kept_part(slice, clock_.now() - span.begin);
      joiner_.pass(slice);
      clock_.advance(slice.duration);
    }
    if (!cadence_) joiner_.send(next);
  }

  void gap(std::uint64_t samples) override {
    joiner_.send(next);
    const Interval part = overlap({clock_.now(), clock_.now() + samples}, kept_);
    clock_.advance(samples);
    if (!part.is_empty()) next.gap(part.length());
  }

  void packet(const UnknownPacket& packet) override {
    if (range_.start == 0 || clock_.now() >= kept_.begin) next.packet(packet);
  }

  [[nodiscard]] bool is_done() const override {
    return next.is_done() || clock_.now() >= kept_.end;
  }

  void finish() override { joiner_.send(next); }
  [[nodiscard]] bool has_kept_any() const { return has_kept_any_; }

 private:
  void restart(std::uint32_t sample_rate) {
    joiner_.send(next);
    joiner_.forget_motion();
    const std::optional<FrameRate> rate = framing_.rate_at(sample_rate);
    if (!rate) return;
    check_frame_rate(*rate, sample_rate);
    length_ = cadence_.emplace(*rate, sample_rate).next();
  }

  void add_kept_part(const Slice& slice, std::size_t slice_start) {
    const std::uint64_t now = clock_.now();
    Interval rest = overlap({now, now + slice.duration}, kept_);
    while (!rest.is_empty()) {
      std::uint64_t room = cadence_ ? length_ - joiner_.duration() : for_ever;
      // A stream's first slice cannot ramp, so one sample gives the values to ramp from.
      if (rest.begin == kept_.begin && joiner_.ramps_in(slice)) room = 1;
      const std::uint64_t end = std::min(rest.end, rest.begin + room);
      joiner_.add(slice, slice_start, {rest.begin - now, end - now});
      rest.begin = end;
      if (!cadence_ || joiner_.duration() < length_) continue;
      joiner_.send(next);
      length_ = cadence_->next();
    }
  }

  TimeRange range_;
  Framing framing_;
  Clock clock_;
  Interval kept_{for_ever, for_ever};  ///< Until a frame gives the sample rate.
  FrameJoiner joiner_;
  Continuity continuity_;
  std::optional<Cadence> cadence_;
  std::size_t length_ = 0;  ///< Of the frame being built.
  bool has_kept_any_ = false;
};

class ReframedSource : public FrameSource {
 public:
  ReframedSource(SourcePointer source, TimeRange range, Framing framing, std::string name)
      : source_(std::move(source)),
        range_(range),
        framing_(framing),
        name_(std::move(name)),
        // A cut within a ramp needs the values that the ramp starts from.
        start_(source_->find(range.start - longest_frame_seconds)) {}

  [[nodiscard]] bool can_play_twice() const override { return source_->can_play_twice(); }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    Reframer reframer(consumer, range_, framing_, start_.clock);
    // An outline has no ramps, so it would lack the short slice that a cut within one gets.
    const bool is_outline = pass.is_outline && range_.start == 0;
    source_->play(reframer, {pass.log, pass.audio, start_, pass.lease, is_outline});
    reframer.finish();
    if (!reframer.has_kept_any() && !range_.is_everything()) refuse_empty_range(name_);
  }

  SourcePointer source_;
  TimeRange range_;
  Framing framing_;
  std::string name_;
  StartPoint start_;
};

}  // namespace

SourcePointer reframed(SourcePointer source, TimeRange range, Framing framing, std::string name) {
  if (range.is_everything() && !framing.is_chosen()) return source;
  return std::make_unique<ReframedSource>(std::move(source), range, framing, std::move(name));
}

}  // namespace mda
