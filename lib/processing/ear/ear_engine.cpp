#include "processing/ear/ear_engine.hpp"

#include <set>
#include <tuple>

#include "flow/exceptions.hpp"
#include "flow/room_place.hpp"
#include "formats/adm/document/common_definitions.hpp"
#include "formats/adm/document/mapping.hpp"
#include "model/asset_index.hpp"
#include "model/beds.hpp"
#include "model/id_table.hpp"
#include "model/locks.hpp"
#include "processing/ear/diffuse_filter.hpp"
#include "render/ear/block_mixer.hpp"
#include "render/ear/decorrelation.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/packed_run.hpp"
#include "render/selection.hpp"

namespace mda::adm {
namespace {

class EarMixer : public FrameMixer {
 public:
  EarMixer(const EarRoom& room, std::string name, Log& log)
      : name_(std::move(name)), log_(log), calculator_(room.layout, room.screen) {}

  void choose(const EntityChoices& choices) override {
    selection_ = {};
    for (const std::uint32_t id : choices.selected) selection_.select(id);
  }

  void prime(List<Entity> entities, List<Extension> /*extensions*/,
             std::uint32_t /*sample_rate*/) override {
    plan_slice(entities);
  }

  void mix(const Frame& frame, Mix& out) override {
    out.start(frame.duration);
    assets_.index(frame.assets);
    if (frame.slices.empty()) plan_slice({});
    std::size_t start = 0;
    for (const Slice& slice : frame.slices) {
      plan_slice(slice.entities);
      const std::size_t duration = std::min<std::size_t>(slice.duration, frame.duration - start);
      samples_.start(duration);
      for (const Fragment& fragment : now_) play(fragment, start, out);
      start += duration;
    }
  }

 private:
  /// All that an object's gains depend on.
  struct Pose {
    Motion motion;
    bool is_diffuse = false;
    std::optional<float> snap;
    std::optional<RoomPlace> place;

    bool operator==(const Pose&) const = default;
  };

  struct Fragment {
    std::uint32_t id = 0;
    Source source;  ///< Its views are not valid once the slice is over.
    ear::LaneGains gains;
    std::optional<Pose> pose;
    ear::Size size;  ///< Of its aperture and divergence at its radius, if it has a pose.
  };

  void plan_slice(List<Entity> entities) {
    std::swap(before_, now_);
    now_.clear();
    places_before_.clear();
    for (std::size_t i = 0; i < before_.size(); ++i) {
      if (std::size_t* place = places_before_.find_or_add(before_[i].id)) *place = i;
    }
    for (const Entity& entity : entities) plan(entity, Limits{}.nesting);
  }

  [[nodiscard]] const Fragment* as_before(std::uint32_t id) {
    const std::size_t* place = places_before_.find(id);
    return place != nullptr ? &before_[*place] : nullptr;
  }

  void plan(const Entity& entity, std::uint32_t depth_left) {
    if (is_locked(entity)) return;
    if (is_loudspeaker(entity)) return plan_loudspeaker(entity, channel_of(entity, false), {});
    if (const auto* object = std::get_if<Object>(&entity.body)) return plan_object(entity, *object);
    if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) return plan_hoa(*hoa);
    const List<Entity> members = members_of(entity);
    if (members.empty() || depth_left == 0) return;
    if (std::holds_alternative<Switch>(entity.body))
      return plan(selection_.choose(members, depth_left - 1), depth_left - 1);
    if (is_direct_speakers_bed(entity)) return plan_bed(entity);
    for (const Entity& member : members) plan(member, depth_left - 1);
  }

  static const Channel& channel_of(const Entity& loudspeaker, bool is_second_lfe) {
    const auto* object = std::get_if<Object>(&loudspeaker.body);
    return object != nullptr ? *routed_channel(*object)
                             : *channel_called(is_second_lfe ? "LFE2" : "LFE1");
  }

  /// A bed of a standard layout is folded down by the mapping rules of BS.2127.
  void plan_bed(const Entity& bed) {
    const List<Entity> members = members_of(bed);
    std::vector<const Channel*> channels;
    std::vector<std::string_view> names;
    bool is_nominal = true;
    std::size_t lfes = 0;
    for (const Entity& member : members) {
      const bool is_lfe = std::holds_alternative<Lfe>(member.body);
      const Channel& channel =
          channel_of(member, is_lfe && lfes++ % 2 != 0 && is_bed_with_two_lfes(bed));
      is_nominal =
          is_nominal && !room_place_of(member) && (is_lfe || is_at(motion_of(member), channel));
      channels.push_back(&channel);
      names.push_back(channel.name);
    }
    const auto [rules, is_new] = mapping_layouts_.try_emplace(names);
    if (is_new) {
      if (const auto common = common_bed_with(names))
        rules->second = mapping_layout_of(common->pack);
    }
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (is_locked(members[i])) continue;
      plan_loudspeaker(members[i], *channels[i], is_nominal ? rules->second : "");
    }
  }

  void plan_loudspeaker(const Entity& entity, const Channel& channel, std::string_view rules) {
    const Motion motion = motion_of(entity);
    ear::Place place = ear::Polar{-motion.azimuth, motion.elevation, motion.radius};
    if (channel.is_lfe() || (is_at(motion, channel) && motion.radius == 1) || !rules.empty())
      place = ear::Polar{-channel.azimuth.value, channel.elevation.value};
    if (const std::optional<RoomPlace> in_room = room_place_of(entity)) place = in_room->position;
    const std::string label(channel.name);
    const ear::SpeakerParameters speaker{.labels = {&label, 1},
                                         .place = place,
                                         .is_low_passed = channel.is_lfe(),
                                         .gain = is_muted(entity, true) ? 0 : linear({motion.gain}),
                                         .input_layout = rules};
    add(entity, ear::LaneGains({calculator_.direct_speaker(speaker)}));
  }

  void plan_object(const Entity& entity, const Object& object) {
    const auto* extension = find_extension<ObjectExtension>(entity.extensions);
    Pose pose{motion_of(entity), object.coherent == false,
              extension != nullptr ? extension->snap : std::nullopt, room_place_of(entity)};
    if (is_muted(entity, false)) pose.motion.gain = silent.value;
    const Fragment* before = as_before(entity.id);
    const bool had_pose = before != nullptr && before->pose;
    if (had_pose && *before->pose == pose) {
      now_.push_back(*before);
      now_.back().source = object.source;
      return;
    }

    const Motion& motion = pose.motion;
    // The size takes a search to find, and most objects keep theirs as they move.
    const auto shape_of = [](const Motion& m) {
      return std::tuple(m.aperture, m.divergence, m.radius);
    };
    const ear::Size size = had_pose && shape_of(before->pose->motion) == shape_of(motion)
                               ? before->size
                               : size_of({motion.aperture, motion.divergence}, motion.radius);
    ear::ObjectParameters parameters{
        .place = ear::Polar{-motion.azimuth, motion.elevation, motion.radius},
        .size = size,
        .gain = linear({motion.gain}),
        .diffuse = pose.is_diffuse ? 1.0 : 0.0};
    std::vector<ear::Zone> exclusion;
    if (pose.place) {
      exclusion = exclusion_of(pose.place->closed_zones);
      parameters.zones = exclusion;
      parameters.place = pose.place->position;
      parameters.size = pose.place->size;
    }
    if (pose.snap) parameters.lock_distance = lock_distance_of(*pose.snap);
    now_.push_back(
        {entity.id, object.source, ear::LaneGains(calculator_.object(parameters)), pose, size});
  }

  /// Also tells of it.
  bool is_locked(const Entity& entity) {
    if (!has_lock(entity)) return false;
    warn("a locked object was muted");
    return true;
  }

  /// Also tells of what the EAR cannot play. A loudspeaker's own exception is not lost.
  bool is_muted(const Entity& entity, bool is_in_bed) {
    const auto* object = std::get_if<Object>(&entity.body);
    if (object == nullptr) return false;
    if (has_telling_exception(entity, is_in_bed))
      warn("a rendering exception has no equivalent in the EAR");
    return is_silent_by_default(*object);
  }

  void plan_hoa(const HoaObject& hoa) {
    // Under an adaptor matrix, each member feeds every channel of the order.
    const bool has_matrix = !hoa.adaptor_matrix.empty() && !hoa.members.empty();
    std::vector<int> acns;
    for (std::size_t i = 0; has_matrix && i < hoa.adaptor_matrix.size() / hoa.members.size(); ++i)
      acns.push_back(static_cast<int>(i));
    for (const Entity& member : hoa.members) {
      const auto* channel = std::get_if<HoaChannel>(&member.body);
      if (channel == nullptr) return warn("an HOA object with other members was left out");
      if (!has_matrix) acns.push_back(std::max<int>(channel->number.value_or(0), 0));
    }
    if (std::any_of(acns.begin(), acns.end(),
                    [](int acn) { return ear::order_of_acn(acn) > ear::max_hoa_order; }))
      return warn("an HOA object above order 15 was left out");

    for (std::size_t i = 0; i < hoa.members.size(); ++i) {
      if (is_locked(hoa.members[i])) continue;
      const auto& channel = std::get<HoaChannel>(hoa.members[i].body);
      ear::SplitGains gains;
      const auto feed = [&](std::size_t row, double factor) {
        const ear::Gains decoded = calculator_.hoa(acns, row);
        const double level = factor * linear(channel.source.gain.value_or(Decibels{}));
        for (std::size_t lane = 0; lane < decoded.size(); ++lane)
          gains.direct[lane] += level * decoded[lane];
      };
      if (has_matrix) {
        for (std::size_t row = 0; row < acns.size(); ++row)
          feed(row, hoa.adaptor_matrix[row * hoa.members.size() + i]);
      } else {
        const double factor = ear::to_n3d(channel.normalization.value_or(uri::n3d), acns[i]);
        if (factor == 0) warn("an HOA channel of unknown normalisation was muted");
        feed(i, factor);
      }
      add(hoa.members[i], ear::LaneGains(gains));
    }
  }

  void add(const Entity& entity, const ear::LaneGains& gains) {
    now_.push_back({entity.id, *source_of(entity), gains});
  }

  void play(const Fragment& fragment, std::size_t start, Mix& out) {
    if (fragment.source.external_uri) return warn("audio outside the stream is silent");
    const Asset* asset = assets_.find(fragment.source.asset);
    if (asset == nullptr || sample_count(*asset) == 0 || samples_.samples() == 0) return;
    const Fragment* before = as_before(fragment.id);
    const ear::Ramp ramp{(before != nullptr ? *before : fragment).gains, fragment.gains};
    const std::size_t offset = fragment.source.offset.value_or(0);
    if (const auto run = packed_run(*asset, offset, samples_.samples());
        run && !ramp.from.is_diffuse && !ramp.to.is_diffuse) {
      const Bus& bus = out.direct;
      return kernels::mix_packed(*run, samples_.lane(0),
                                 std::span(ramp.from.direct).first(bus.lane_count()),
                                 ramp.to.direct.data(), bus.lane(0).data() + start, bus.stride());
    }
    read_samples(*asset, offset, samples_.lane(0));
    ear::mix_ramp(samples_.lane(0), ramp, start, out);
  }

  void warn(std::string_view what) {
    if (warned_.insert(what).second) log_.warn(fmt::format("{}: {}", name_, what));
  }

  std::string name_;
  Log& log_;
  std::set<std::string_view> warned_;
  ear::GainCalculator calculator_;
  std::map<std::vector<std::string_view>, std::string_view>
      mapping_layouts_;  ///< By channel names.
  Selection selection_;
  AssetIndex assets_;
  Bus samples_{1, false};
  std::vector<Fragment> now_;
  std::vector<Fragment> before_;
  IdTable<std::size_t> places_before_{Limits{}.entities_per_slice};
};

class EarEngine : public Engine {
 public:
  EarEngine(EarRoom& room, std::string name, Log& log)
      : room_(room),
        name_(std::move(name)),
        log_(log),
        speakers_(ear::speakers_of(room.layout)),
        diffuse_(speakers_) {}

  [[nodiscard]] const Layout& layout() const override { return room_.layout; }
  [[nodiscard]] std::size_t lane_count() const override { return speakers_.size(); }
  [[nodiscard]] std::size_t latency() const override { return ear::decorrelation_delay; }
  [[nodiscard]] std::unique_ptr<FrameMixer> make_mixer() override {
    return std::make_unique<EarMixer>(room_, name_, log_);
  }

  [[nodiscard]] const Bus& filter(Mix& mix, const Frame& /*frame*/,
                                  const std::optional<KnownLoudness>& /*measured*/) override {
    diffuse_.process(mix);
    return room_.route(mix.direct);
  }

 private:
  EarRoom& room_;
  std::string name_;
  Log& log_;
  std::vector<ear::Speaker> speakers_;
  DiffuseFilter diffuse_;
};

}  // namespace

std::unique_ptr<Engine> ear_engine(EarRoom& room, const std::string& name, Log& log) {
  return std::make_unique<EarEngine>(room, name, log);
}

}  // namespace mda::adm
