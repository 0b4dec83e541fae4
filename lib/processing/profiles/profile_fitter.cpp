#include "processing/profiles/profile_fitter.hpp"

#include <set>

#include "flow/timeline/beds.hpp"
#include "model/complexity.hpp"
#include "model/edit.hpp"
#include "processing/profiles/profile_plan.hpp"
#include "processing/render_chain.hpp"
#include "render/object_gains.hpp"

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

/// For one programme.
class ProgramFitter {
 public:
  ProgramFitter(const ProfilePlan& plan, FrameConsumer& next, Log& log)
      : plan_(plan),
        channels_(plan.bed->channels()),
        next_(next),
        log_(log),
        room_(layout_with_lfe(*plan.bed), {}),
        next_id_(plan.highest_id) {}

  void frame(const Frame& frame) {
    arena_.reset();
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
    std::erase_if(beds_, [](const auto& item) {
      return item.first != main_bed && item.second.slices.empty();
    });
    for (auto& [key, bed] : beds_) {
      if (!bed.slices.empty()) render(bed, assets);
    }
    Frame fitted_frame = frame;
    fitted_frame.assets = assets;
    fitted_frame.slices = slices;
    next_.frame(fitted_frame);
  }

 private:
  /// Beds are known by the id of the switch member that they stand for, or by this.
  static constexpr std::int64_t main_bed = -1;

  struct Bed {
    explicit Bed(const Room& room) : chain(room) {}
    RenderChain chain;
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
    std::vector<std::uint32_t>& ids = ids_[key];
    while (ids.size() < lanes + 2) ids.push_back(fresh_id());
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
      member.id = ids[lane];
      *editable_source(member) = {bed.assets[lane],
                                  slice_start_ != 0
                                      ? std::optional(static_cast<std::uint16_t>(slice_start_))
                                      : std::nullopt,
                                  bed_headroom};
    }
    Entity group = bed_group(plan_.bed, arena_);
    group.id = ids[lanes];
    set_members(group, list_of({members.begin(), members.begin() + std::ssize(channels_)}));
    if (lanes > channels_.size() && bed.has_lfe)
      group = {ids[lanes + 1], Group{list_of({group, members.back()})}};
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
    const Bus& lanes = bed.chain.render(contents);
    bool clips = false;
    const double scale = 1 / double{amplitude_of(bed_headroom)};
    for (std::size_t lane = 0; lane < (bed.has_lfe ? lanes.lane_count() : channels_.size());
         ++lane) {
      const std::span<std::int32_t> samples = arena_.make_array<std::int32_t>(lanes.samples());
      for (std::size_t n = 0; n < samples.size(); ++n) {
        const double sample = lanes.lane(lane)[n] * scale;
        clips = clips || std::abs(sample) > 1;
        samples[n] = quantised(sample, Encoding::pcm32);
      }
      assets.push_back({bed.assets[lane], Encoding::pcm32, std::span<const std::int32_t>(samples)});
    }
    if (clips) log_.warn("--profile: the bed is over 24 dB above full scale, and was clipped");
  }

  const ProfilePlan& plan_;
  ChannelList channels_;
  FrameConsumer& next_;
  Log& log_;
  Room room_;
  std::map<std::int64_t, Bed> beds_;  ///< Those that are present.
  /// For each bed that has ever been: of its lanes, then of itself, then of a group around it.
  std::map<std::int64_t, std::vector<std::uint32_t>> ids_;
  std::uint32_t next_id_;

  // The frame in hand.
  Arena arena_;
  const Frame* frame_ = nullptr;
  std::set<std::uint16_t> taken_assets_;
  std::size_t slice_ = 0;
  std::size_t slice_start_ = 0;
};

class ProfileFitter : public FrameFilter {
 public:
  ProfileFitter(FrameConsumer& consumer, const std::vector<ProfilePlan>& plans, Log& log)
      : FrameFilter(consumer), plans_(plans), log_(log) {}

  void start_program(std::size_t index, const Frame& /*first*/) override {
    fitter_.reset();
    if (plans_.at(index).bed != nullptr) fitter_.emplace(plans_[index], next, log_);
  }

  void frame(const Frame& frame) override {
    if (fitter_) return fitter_->frame(frame);
    next.frame(frame);
  }

 private:
  const std::vector<ProfilePlan>& plans_;
  Log& log_;
  std::optional<ProgramFitter> fitter_;
};

}  // namespace

SourcePointer fitted(SourcePointer source, std::size_t limit, const std::string& name, Log& log) {
  std::vector<ProfilePlan> plans = plan_profiles(*source, limit, name, log);
  return filtered(std::move(source), Start::only_at_beginning,
                  [kept = std::move(plans)](FrameConsumer& next, const Pass& pass) {
                    return std::make_unique<ProfileFitter>(next, kept, pass.log);
                  });
}

}  // namespace mda
