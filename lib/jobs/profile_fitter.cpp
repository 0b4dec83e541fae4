#include "jobs/profile_fitter.hpp"

#include <set>

#include "formats/timeline/beds.hpp"
#include "jobs/profile_plan.hpp"
#include "model/complexity.hpp"
#include "model/continuity.hpp"
#include "model/edit.hpp"
#include "render/mixer.hpp"
#include "render/object_gains.hpp"
#include "render/output_stage.hpp"

namespace mda {
namespace {

/// A sum of objects can pass full scale, so a bed is stored this far down, at 32 bits.
constexpr Decibels bed_headroom{24};

/// The bed's layout, with an LFE after it if it has none, so that no LFE is lost.
Layout layout_with_lfe(const StandardLayout& bed) {
  Layout layout = *built_in_layout(bed.name);
  const auto is_lfe = [](const Loudspeaker& loudspeaker) { return loudspeaker.is_lfe; };
  if (std::none_of(layout.loudspeakers.begin(), layout.loudspeakers.end(), is_lfe)) {
    layout.loudspeakers.push_back(
        {.name = "LFE", .is_lfe = true, .channel = bed.channels().size()});
  }
  return layout;
}

class ProfileFitter : public FrameConsumer {
 public:
  ProfileFitter(const ProfilePlan& plan, FrameConsumer& next, Log& log)
      : plan_(plan),
        channels_(plan.bed->channels()),
        next_(next),
        log_(log),
        room_(layout_with_lfe(*plan.bed), {}),
        next_id_(plan.highest_id) {}

  void frame(const Frame& frame) override {
    arena_.reset();
    const bool continues = continuity_.continues_with(frame);
    for (auto& [key, bed] : beds_) bed.slices.clear();
    frame_ = &frame;
    taken_assets_.clear();
    for (const Asset& asset : frame.assets) taken_assets_.insert(asset.id);

    const std::span<Slice> slices = arena_.copy_array(frame.slices);
    slice_start_ = 0;
    for (slice_ = 0; slice_ < slices.size(); slice_start_ += slices[slice_++].duration) {
      std::vector<Entity> folded;
      std::vector<Entity> kept = sort_out(frame.slices[slice_].entities, folded);
      // The bed stays once it has come, since its decorrelators may still be ringing.
      if (!folded.empty() || beds_.contains(main_bed)) kept.push_back(bed_for(main_bed, folded));
      slices[slice_].entities = list_of(kept);
    }
    std::vector<Asset> assets = assets_in_use(slices);
    for (auto& [key, bed] : beds_) {
      if (!continues || bed.slices.empty()) bed.mixer.prime({});
      if (!bed.slices.empty()) render(bed, assets);
    }
    Frame fitted_frame = frame;
    fitted_frame.assets = assets;
    fitted_frame.slices = slices;
    next_.frame(fitted_frame);
  }

  void gap(std::uint64_t samples) override { next_.gap(samples); }
  void packet(const UnknownPacket& packet) override { next_.packet(packet); }
  [[nodiscard]] bool is_done() const override { return next_.is_done(); }

 private:
  /// Beds are known by the id of the switch member that they stand for, or by this.
  static constexpr std::int64_t main_bed = -1;

  struct Bed {
    explicit Bed(const Room& room) : mixer(room, {}), output(room, {}) {}
    Mixer mixer;
    OutputStage output;
    std::vector<std::uint32_t> ids;  ///< Of its lanes, then of the bed, then of a group around it.
    std::vector<std::uint16_t> assets;  ///< Of its lanes, in this frame.
    std::vector<Slice> slices;          ///< What it is made of, in this frame.
    bool has_lfe = false;
  };

  List<Entity> list_of(const std::vector<Entity>& entities) {
    const std::span<Entity> kept = arena_.copy_array(entities);
    return kept;
  }

  std::vector<Entity> sort_out(List<Entity> entities, std::vector<Entity>& folded) {
    std::vector<Entity> kept;
    for (Entity entity : entities) {
      const Fate fate = is_unit(entity) ? plan_.fates.at(entity.id) : Fate::kept;
      std::vector<Entity> members;
      if (!is_unit(entity)) members = sort_out(members_of(entity), folded);
      for (const Entity& member :
           fate == Fate::alternatives ? members_of(entity) : List<Entity>{}) {
        Entity stand_in = bed_for(member.id, {member});
        // A fragment's id must not become a group's, but a group's can stay what --select knows.
        if (std::holds_alternative<Group>(member.body)) stand_in.id = member.id;
        stand_in.extensions = without_extension<NameExtension>(stand_in.extensions, arena_);
        set_name(stand_in, name_of(member), arena_);
        members.push_back(stand_in);
      }
      if (!members.empty()) set_members(entity, list_of(members));
      if (fate == Fate::folded) folded.push_back(entity);
      if (fate != Fate::folded && (is_unit(entity) || !members.empty())) kept.push_back(entity);
    }
    return kept;
  }

  Entity bed_for(std::int64_t key, const std::vector<Entity>& contents) {
    const std::size_t lanes = room_.routing.lane_count();
    Bed& bed = beds_.try_emplace(key, room_).first->second;
    while (bed.ids.size() < lanes + 2) bed.ids.push_back(fresh_id());
    const bool is_first_in_frame = bed.slices.empty();
    if (is_first_in_frame) start_frame(bed);
    bed.slices[slice_].entities = list_of(contents);
    for_each_entity(contents, [&bed](const Entity& entity) {
      bed.has_lfe = bed.has_lfe || std::holds_alternative<Lfe>(entity.body);
    });

    std::vector<Entity> members;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      Entity& member = members.emplace_back(
          lane < channels_.size() ? bed_channel(channels_[lane], arena_) : Entity{0, Lfe{}});
      member.id = bed.ids[lane];
      *editable_source(member) = {bed.assets[lane],
                                  slice_start_ != 0
                                      ? std::optional(static_cast<std::uint16_t>(slice_start_))
                                      : std::nullopt,
                                  bed_headroom};
    }
    Entity group = bed_group(plan_.bed, arena_);
    group.id = bed.ids[lanes];
    set_members(group, list_of({members.begin(), members.begin() + std::ssize(channels_)}));
    if (lanes > channels_.size() && bed.has_lfe)
      group = {bed.ids[lanes + 1], Group{list_of({group, members.back()})}};
    if (is_first_in_frame) set_name(group, "Folded objects", arena_);
    return group;
  }

  std::uint32_t fresh_id() {
    // Past the highest id of all, numbering goes on from the middle of the range.
    next_id_ = next_id_ == UINT32_MAX ? 0x7654'3210 : next_id_ + 1;
    return next_id_;
  }

  void start_frame(Bed& bed) {
    for (const Slice& slice : frame_->slices) bed.slices.push_back({slice.duration});
    bed.assets.clear();
    for (std::uint32_t id = 0; bed.assets.size() < room_.routing.lane_count(); ++id) {
      if (id > UINT16_MAX) refuse("--profile", "a frame has no asset ids to spare for a bed");
      if (taken_assets_.insert(static_cast<std::uint16_t>(id)).second)
        bed.assets.push_back(static_cast<std::uint16_t>(id));
    }
  }

  [[nodiscard]] std::vector<Asset> assets_in_use(std::span<const Slice> slices) const {
    std::set<std::uint16_t> used;
    for (const Slice& slice : slices) {
      for_each_entity(slice.entities, [&used](const Entity& entity) {
        if (const Source* source = source_of(entity); source != nullptr && !source->external_uri)
          used.insert(source->asset);
      });
    }
    std::vector<Asset> assets;
    std::copy_if(frame_->assets.begin(), frame_->assets.end(), std::back_inserter(assets),
                 [&used](const Asset& asset) { return used.contains(asset.id); });
    return assets;
  }

  void render(Bed& bed, std::vector<Asset>& assets) {
    Frame contents = *frame_;
    contents.slices = bed.slices;
    bed.mixer.mix(contents, mix_);
    const Bus& lanes = bed.output.process(mix_, contents, bed.mixer.listener);
    const double scale = 1 / double{amplitude_of(bed_headroom)};
    for (std::size_t lane = 0; lane < (bed.has_lfe ? lanes.lane_count() : channels_.size());
         ++lane) {
      const std::span<std::int32_t> samples = arena_.make_array<std::int32_t>(lanes.samples());
      for (std::size_t n = 0; n < samples.size(); ++n) {
        const double sample = lanes.lane(lane)[n] * scale;
        if (std::abs(sample) > 1 && !std::exchange(has_clipped_, true))
          log_.warn("--profile: the bed is over 24 dB above full scale, and was clipped");
        samples[n] = quantised(sample, Encoding::pcm32);
      }
      assets.push_back({bed.assets[lane], Encoding::pcm32, std::span<const std::int32_t>(samples)});
    }
  }

  const ProfilePlan& plan_;
  ChannelList channels_;
  FrameConsumer& next_;
  Log& log_;
  Room room_;
  Mix mix_{room_.routing.lane_count(), false};
  std::map<std::int64_t, Bed> beds_;
  std::uint32_t next_id_;
  Continuity continuity_;
  bool has_clipped_ = false;

  // The frame in hand.
  Arena arena_;
  const Frame* frame_ = nullptr;
  std::set<std::uint16_t> taken_assets_;
  std::size_t slice_ = 0;
  std::size_t slice_start_ = 0;
};

class FittedSource : public FrameSource {
 public:
  FittedSource(std::unique_ptr<FrameSource> source, ProfilePlan plan)
      : source_(std::move(source)), plan_(std::move(plan)) {}

  void play(FrameConsumer& consumer, Audio audio, Log& log) override {
    ProfileFitter fitter(plan_, consumer, log);
    source_->play(fitter, audio, log);
  }

  [[nodiscard]] bool can_play_twice() const override { return true; }

 private:
  std::unique_ptr<FrameSource> source_;
  ProfilePlan plan_;
};

}  // namespace

std::unique_ptr<FrameSource> fitted(std::unique_ptr<FrameSource> source, std::size_t limit,
                                    const std::string& name, Log& log) {
  ProfilePlan plan = plan_profile(*source, limit, name);
  log.note(name + ": " + plan.report);
  if (plan.bed == nullptr) return source;
  return std::make_unique<FittedSource>(std::move(source), std::move(plan));
}

}  // namespace mda
