#include "formats/stream/reframer.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "formats/text/words.hpp"
#include "formats/timeline/path.hpp"
#include "formats/timeline/slicer.hpp"
#include "model/asset_index.hpp"
#include "model/cadence.hpp"
#include "model/complexity.hpp"
#include "model/continuity.hpp"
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
    if (std::exchange(is_input_new_, false)) keep_unknown_data();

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
      if (source_of(entity) != nullptr) before_[entity.id] = motion_of(entity);
      if (!name_of(entity).empty()) names_[entity.id] = name_of(entity);
    });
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
    if (from == before_.end() || from->second == to) return;
    Motion motion = between(from->second, to, fraction);
    const auto amplitude = [](float decibels) { return std::pow(10.0, decibels / 20); };
    motion.gain = static_cast<float>(
        20 * std::log10(std::lerp(amplitude(from->second.gain), amplitude(to.gain), fraction)));
    set_motion(entity, motion);
  }

  void move_audio(Source& source, std::size_t slice_start, Interval part) {
    const std::size_t first = source.offset.value_or(0) + part.begin;
    if (source.external_uri) {
      if (first > UINT16_MAX)
        refuse("external asset " + shown(*source.external_uri),
               "a cut here needs an offset beyond 65535");
      if (first != 0) source.offset = static_cast<std::uint16_t>(first);
      return;
    }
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
    const bool is_written = std::exchange(named_[entity.id], std::string(name)) == name;
    entity.extensions = is_written ? without_extension<NameExtension>(entity.extensions, arena_)
                                   : with_extension(entity.extensions,
                                                    NameExtension{arena_.copy_text(name)}, arena_);
  }

  // The input.
  const Frame* input_ = nullptr;
  AssetIndex input_assets_;
  bool is_input_new_ = false;
  std::unordered_map<std::uint32_t, std::string_view> names_;
  std::unordered_map<std::uint32_t, Motion> before_;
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

class Reframer : public FrameConsumer {
 public:
  Reframer(FrameConsumer& next, TimeRange range, Framing framing)
      : next_(next), range_(range), samples_(range), framing_(framing) {}

  void frame(const Frame& frame) override {
    kept_ = samples_.at(now_, frame.sample_rate);
    if (first_gap_ != 0) gap(std::exchange(first_gap_, 0));
    if (!continuity_.continues_with(frame) ||
        std::exchange(sample_rate_, frame.sample_rate) != frame.sample_rate)
      restart(frame.sample_rate);
    const bool is_whole = !cadence_ && now_ >= kept_->begin && now_ + frame.duration <= kept_->end;
    if (is_whole) next_.frame(frame);
    has_kept_any_ = has_kept_any_ || (now_ + frame.duration > kept_->begin && now_ < kept_->end);
    joiner_.start_input(frame);
    std::size_t slice_start = 0;
    for (const Slice& slice : frame.slices) {
      if (!is_whole) add_kept_part(slice, slice_start);
      joiner_.pass(slice);
      slice_start += slice.duration;
      now_ += slice.duration;
    }
    if (!cadence_) joiner_.send(next_);
  }

  void gap(std::uint64_t samples) override {
    if (!kept_) {
      first_gap_ += samples;
      return;
    }
    joiner_.send(next_);
    const std::uint64_t begin = std::max(now_, kept_->begin);
    now_ += samples;
    if (begin < std::min(now_, kept_->end)) next_.gap(std::min(now_, kept_->end) - begin);
  }

  void packet(const UnknownPacket& packet) override {
    if (kept_ ? now_ >= kept_->begin : range_.start == 0) next_.packet(packet);
  }

  [[nodiscard]] bool is_done() const override {
    return next_.is_done() || (kept_ && now_ >= kept_->end);
  }

  void finish(const std::string& name) {
    joiner_.send(next_);
    if (!has_kept_any_ && !range_.is_everything())
      refuse(name, "--start and --duration leave nothing of the programme");
  }

 private:
  void restart(std::uint32_t sample_rate) {
    joiner_.send(next_);
    joiner_.forget_motion();
    sample_rate_ = sample_rate;
    const std::optional<FrameRate> rate = framing_.rate_at(sample_rate);
    if (!rate) return;
    check_frame_rate(*rate, sample_rate);
    length_ = cadence_.emplace(*rate, sample_rate).next();
  }

  void add_kept_part(const Slice& slice, std::size_t slice_start) {
    const auto within = [&](std::uint64_t time) {
      return std::clamp(time, now_, now_ + slice.duration) - now_;
    };
    for (Interval rest{within(kept_->begin), within(kept_->end)}; rest.begin < rest.end;) {
      const std::uint64_t end =
          cadence_ ? std::min(rest.end, rest.begin + length_ - joiner_.duration()) : rest.end;
      joiner_.add(slice, slice_start, {std::exchange(rest.begin, end), end});
      if (!cadence_ || joiner_.duration() < length_) continue;
      joiner_.send(next_);
      length_ = cadence_->next();
    }
  }

  FrameConsumer& next_;
  TimeRange range_;
  SampleRange samples_;
  Framing framing_;
  FrameJoiner joiner_;
  Continuity continuity_;
  std::optional<Cadence> cadence_;
  std::size_t length_ = 0;
  std::optional<Interval> kept_;
  std::uint32_t sample_rate_ = 0;
  std::uint64_t now_ = 0;
  std::uint64_t first_gap_ = 0;  ///< It waits for a frame to give the sample rate.
  bool has_kept_any_ = false;
};

class ReframedSource : public FrameSource {
 public:
  ReframedSource(std::unique_ptr<FrameSource> source, TimeRange range, Framing framing,
                 std::string name)
      : source_(std::move(source)), range_(range), framing_(framing), name_(std::move(name)) {}

  void play(FrameConsumer& consumer, Audio audio, Log& log) override {
    Reframer reframer(consumer, range_, framing_);
    source_->play(reframer, audio, log);
    reframer.finish(name_);
  }

  [[nodiscard]] bool can_play_twice() const override { return source_->can_play_twice(); }

 private:
  std::unique_ptr<FrameSource> source_;
  TimeRange range_;
  Framing framing_;
  std::string name_;
};

}  // namespace

Interval SampleRange::at(std::uint64_t now, std::uint32_t rate) {
  if (rate_ != 0 && rate != rate_) {
    seconds_before_ += static_cast<double>(now - since_) / rate_;
    since_ = now;
  }
  rate_ = rate;
  const auto sample = [this](double seconds) {
    return since_ + to_samples(std::max(seconds - seconds_before_, 0.0), rate_);
  };
  return {sample(range_.start),
          range_.duration ? sample(range_.start + *range_.duration) : for_ever};
}

std::unique_ptr<FrameSource> reframed(std::unique_ptr<FrameSource> source, TimeRange range,
                                      Framing framing, std::string name) {
  if (range.is_everything() && !framing.rate && !framing.size) return source;
  return std::make_unique<ReframedSource>(std::move(source), range, framing, std::move(name));
}

}  // namespace mda
