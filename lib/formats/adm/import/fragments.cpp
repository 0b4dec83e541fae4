#include "formats/adm/import/fragments.hpp"

#include "formats/adm/document/pack_allocation.hpp"
#include "model/edit.hpp"
#include "model/wire_codes.hpp"

namespace mda::adm {
namespace {

/// The loudest gets 0 dB, so that rounding costs least where it would be heard most.
List<ChannelGain> channel_gains(const ear::Gains& gains, const Layout& layout, Arena& arena) {
  const double loudest = *std::max_element(gains.begin(), gains.end());
  std::array<ChannelGain, ear::max_speakers> found;
  std::size_t count = 0;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    if (!(gains[i] > 1e-4 * loudest)) continue;
    const Decibels level{static_cast<float>(20 * std::log10(gains[i] / loudest))};
    if (const auto code = ChannelGainCode::nearest(level))
      found[count++] = {{layout.loudspeakers[i].uri}, code->value()};
  }
  const std::span<ChannelGain> copy = arena.copy_array(std::span(found).first(count));
  return copy;
}

std::optional<RoomPlace> plain_place_of(const ear::ObjectParameters& object) {
  const auto* position = std::get_if<Vec3>(&object.place);
  const bool has_more = object.divergence.value != 0 || object.screen_ref ||
                        object.edge_lock != ear::EdgeLock{} || !object.zones.empty() ||
                        (object.lock_distance && !can_snap(object));
  if (position == nullptr || has_more) return std::nullopt;
  return RoomPlace{*position, object.size};
}

class BlockAnimation : public Animation {
 public:
  BlockAnimation(std::shared_ptr<Fragments> fragments, Fragments::Role role, Interval span,
                 bool keeps_place)
      : fragments_(std::move(fragments)), role_(role), span_(span), keeps_place_(keeps_place) {}

  void add_cuts(Interval frame, Cuts& cuts) const override {
    const TimedChannel& timed = fragments_->timed;
    const auto edge = [&](std::uint64_t time) {
      keeps_place_ ? cuts.jump_at(time) : cuts.times.push_back(time);
    };
    for (std::size_t block = timed.block_at(frame.begin); block < timed.size(); ++block) {
      const Samples own = samples_of(block);
      if (own.start > frame.end || own.start >= span_.end) break;
      if (block + 1 < timed.size() && own.end < samples_of(block + 1).start) edge(own.end);
      if (block == 0) continue;
      if (samples_of(block - 1).end < own.start) {
        edge(own.start);
      } else if (timed.values(block) != timed.values(block - 1)) {
        if (own.target == own.start) cuts.jump_at(own.start);
        if (own.target == own.start) continue;
        cuts.times.insert(cuts.times.end(), {own.start, own.target});
        cuts.movements.push_back({own.start, own.target});
        // A fragment's first slice cannot ramp, so that one is kept short.
        const std::uint64_t first = std::max(own.start, span_.begin);
        if (first < own.target && (first == span_.begin || !covers(first - 1)))
          cuts.times.push_back(first + 1);
      }
    }
  }

  bool apply(Interval slice, Entity& entity, Arena& arena) const override {
    const TimedChannel& timed = fragments_->timed;
    const std::uint64_t last = std::max(span_.end, span_.begin + 1) - 1;
    const std::uint64_t due = std::clamp(slice.end, span_.begin, span_.end);
    if (!keeps_place_ && !covers(slice.begin)) return false;
    std::size_t block = timed.block_at(std::min(due, last));
    Samples own = samples_of(block);
    const bool is_in_gap = due < span_.end && due >= own.end;
    if (is_in_gap && !keeps_place_) own = samples_of(block = timed.block_at(slice.begin));
    const double share =
        due < own.target && due >= own.start
            ? static_cast<double>(due - own.start) / static_cast<double>(own.target - own.start)
            : 1;
    fragments_->apply(role_, block, share, entity, arena);
    if (keeps_place_ && !covers(std::min(due, last))) editable_source(entity)->gain = silent;
    return true;
  }

 private:
  struct Samples {
    std::uint64_t start;
    std::uint64_t target;
    std::uint64_t end;
  };

  [[nodiscard]] Samples samples_of(std::size_t block) const {
    const ear::BlockTimes times = fragments_->timed.times(block);
    return {ear::sample_at(times.start), ear::sample_at(times.target), ear::sample_at(times.end)};
  }

  [[nodiscard]] bool covers(std::uint64_t sample) const {
    return sample < samples_of(fragments_->timed.block_at(sample)).end;
  }

  std::shared_ptr<Fragments> fragments_;
  Fragments::Role role_;
  Interval span_;
  bool keeps_place_;
};

}  // namespace

EarLayout& ImportContext::home() {
  const std::string_view soundfield = layout_called("4+7+0")->soundfields[0];
  return *std::find_if(layouts.begin(), layouts.end(), [soundfield](const EarLayout& each) {
    return each.layout.soundfield == soundfield;
  });
}

Fragments::Fragments(const TimedChannel& given, std::shared_ptr<ImportContext> import_context)
    : timed(given), import_(std::move(import_context)), is_lfe_(timed.is_lfe()) {
  std::array<bool, 2> is_used{};
  for (std::size_t block = 0; block < timed.size(); ++block) {
    const float diffuse = timed.type() == Type::objects ? timed.values(block).diffuse : 0;
    is_used = {is_used[0] || diffuse < 1, is_used[1] || diffuse > 0};
  }
  for (const bool is_diffuse : {false, true}) {
    if (!is_used[is_diffuse ? 1 : 0]) continue;
    roles_.push_back({is_diffuse});
    if (is_lfe_ || timed.type() == Type::hoa) continue;
    for (std::size_t layout = 0; layout < import_->matched; ++layout) {
      if (!keeps_power(is_diffuse, layout)) roles_.push_back({is_diffuse, layout});
    }
  }
}

bool Fragments::has_exceptions() const {
  return import_->matched != 0 || timed.type() != Type::objects;
}

Entity Fragments::blank() const {
  if (is_lfe_) return {0, Lfe{}};
  if (timed.type() == Type::hoa)
    return {0, HoaChannel{{}, static_cast<std::int16_t>(timed.item.acn), timed.item.normalization}};
  Object object;
  if (!timed.context.content_kind.empty()) object.content_kind = Label{timed.context.content_kind};
  return {0, object};
}

Fragments::BlockState& Fragments::state_of(std::size_t block) {
  BlockState& state = states_[block % 2];
  if (state.block == block) return state;
  state.block = block;
  state.gains.assign(import_->layouts.size(), std::nullopt);
  state.amplitudes = {std::abs(timed.gain(block)), 0};
  if (is_lfe_ || timed.type() == Type::hoa) return state;
  state.extension = {};
  state.corrections = {};
  const std::optional<int> importance =
      lower_importance(timed.values(block).importance,
                       lower_importance(timed.context.importance, timed.item.pack_importance));
  if (importance) state.extension.priority = priority_of(*importance);
  if (timed.type() == Type::objects) {
    const ear::ObjectParameters object = timed.object(block);
    state.motion = timed.values(block).is_cartesian ? motion_in_room(object, import_->home())
                                                    : motion_for(object);
    state.place = plain_place_of(object);
    if (const auto& exact = timed.details(block).mda_extent)
      std::tie(state.motion.aperture, state.motion.divergence) = *exact;
    state.amplitudes = {std::abs(object.gain) * std::sqrt(1 - object.diffuse),
                        std::abs(object.gain) * std::sqrt(object.diffuse)};
    if (can_snap(object)) state.extension.snap = snap_of(*object.lock_distance);
    return state;
  }
  state.channel = timed.channel(block);
  if (state.channel != nullptr && state.channel->is_lfe()) state.channel = nullptr;
  const ear::ObjectParameters point{timed.speaker(block).place};
  state.motion =
      timed.values(block).is_cartesian ? motion_in_room(point, import_->home()) : motion_for(point);
  state.place = plain_place_of(point);
  state.motion.aperture = state.motion.divergence = 0;
  if (state.channel != nullptr &&
      (timed.values(block).is_cartesian || timed.item.channel->is_common))
    state.motion = {state.channel->azimuth.value, state.channel->elevation.value};
  return state;
}

const ear::SplitGains& Fragments::ear_gains(std::size_t block, std::size_t layout) {
  std::optional<ear::SplitGains>& gains = state_of(block).gains[layout];
  if (!gains) gains = timed.ear_gains(block, import_->layouts[layout].calculator);
  return *gains;
}

double Fragments::amplitude(bool is_diffuse, std::size_t block, double share) {
  const double to = state_of(block).amplitudes[is_diffuse ? 1 : 0];
  return share == 1 ? to : std::lerp(state_of(block - 1).amplitudes[is_diffuse ? 1 : 0], to, share);
}

ear::Gains Fragments::blended(bool is_diffuse, std::size_t block, double share,
                              std::size_t layout) {
  const auto bus = is_diffuse ? &ear::SplitGains::diffuse : &ear::SplitGains::direct;
  const ear::Gains& from = ear_gains(share == 1 ? block : block - 1, layout).*bus;
  ear::Gains gains = ear_gains(block, layout).*bus;
  for (std::size_t i = 0; i < gains.size(); ++i)
    gains[i] = (1 - share) * std::abs(from[i]) + share * std::abs(gains[i]);
  return gains;
}

/// Stereo turns the rear down, a bed may be folded down, and a long cross-fade dips.
bool Fragments::keeps_power(bool is_diffuse, std::size_t layout) {
  constexpr double tolerance = 0.003;
  for (std::size_t block = 0; block < timed.size(); ++block) {
    const bool ramps = timed.times(block).target > timed.times(block).start;
    for (const double share : {1.0, 0.75, 0.5, 0.25}) {
      if (share != 1 && !ramps) break;
      const double level = norm_of(blended(is_diffuse, block, share, layout));
      if (std::abs(level - amplitude(is_diffuse, block, share)) > tolerance) return false;
    }
  }
  return true;
}

List<ChannelException> Fragments::exceptions(Role role, std::size_t block, double share,
                                             Arena& arena) {
  const std::span<ChannelException> all = arena.make_array<ChannelException>(import_->matched + 1);
  if (all.empty()) return {};
  std::size_t count = 0;
  for (std::size_t i = 0; i < import_->matched; ++i) {
    if (role.only_layout && role.only_layout != i) continue;
    const Layout& layout = import_->layouts[i].layout;
    const bool is_left_to_another =
        !role.only_layout && std::any_of(roles_.begin(), roles_.end(), [&](const Role& other) {
          return other.is_diffuse == role.is_diffuse && other.only_layout == i;
        });
    all[count].target = {layout.soundfield};
    if (!is_left_to_another)
      all[count].gains = channel_gains(blended(role.is_diffuse, block, share, i), layout, arena);
    ++count;
  }
  if (role.only_layout) {
    ++count;  // With no target and no channels: silence everywhere else.
  } else if (const Channel* routed = state_of(block).channel) {
    const ChannelGain* gain = arena.make(ChannelGain{{routed->uri}});
    if (gain != nullptr) all[count++].gains = {gain, 1};
  }
  return {all.data(), count};
}

void Fragments::correct(bool is_diffuse, std::size_t block, double share, Object& object,
                        Arena& arena) {
  const std::deque<EarLayout>& layouts = import_->layouts;
  std::vector<Correction> passing;
  std::vector<Correction>& corrections =
      share == 1 ? state_of(block).corrections[is_diffuse ? 1 : 0] : passing;
  for (std::size_t i = import_->matched + corrections.size(); i < layouts.size(); ++i) {
    corrections.push_back(correction_for(object, state_of(block).extension.snap,
                                         blended(is_diffuse, block, share, i), layouts[i]));
  }
  std::vector<ChannelException> by_channel;
  std::vector<PositionException> by_position;
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    const Layout& layout = layouts[import_->matched + i].layout;
    if (const auto* gains = std::get_if<ear::Gains>(&corrections[i]))
      by_channel.push_back({{layout.soundfield}, channel_gains(*gains, layout, arena)});
    if (const auto* position = std::get_if<Position>(&corrections[i]))
      by_position.push_back({{layout.soundfield}, *position});
  }
  by_channel.insert(by_channel.end(), object.channel_exceptions.begin(),
                    object.channel_exceptions.end());
  const std::span<ChannelException> channel_copy = arena.copy_array(by_channel);
  const std::span<PositionException> position_copy = arena.copy_array(by_position);
  object.channel_exceptions = channel_copy;
  object.position_exceptions = position_copy;
}

void Fragments::apply(Role role, std::size_t block, double share, Entity& entity, Arena& arena) {
  const BlockState& state = state_of(block);
  Motion motion =
      share == 1 ? state.motion : between(state_of(block - 1).motion, state.motion, share);
  motion.gain =
      level_of(role.only_layout ? norm_of(blended(role.is_diffuse, block, share, *role.only_layout))
                                : amplitude(role.is_diffuse, block, share))
          .value;
  set_motion(entity, motion);
  auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return;
  if (role.is_diffuse) object->coherent = false;
  if (has_exceptions()) object->channel_exceptions = exceptions(role, block, share, arena);
  // 7.3.5.2: an interactive object may have no exceptions.
  if (timed.values(block).is_cartesian && !role.only_layout && !interactivity)
    correct(role.is_diffuse, block, share, *object, arena);
  if (const std::optional<RoomPlace>& to = state.place; to && !role.only_layout) {
    const std::optional<RoomPlace>& from = share == 1 ? to : state_of(block - 1).place;
    if (from) set_room_place(entity, between(*from, *to, share), arena);
  }
  ObjectExtension extension = state.extension;
  extension.interactivity = interactivity;
  if (extension.interactivity || extension.priority || extension.snap)
    entity.extensions = with_extension(entity.extensions, extension, arena);
}

std::shared_ptr<const Animation> animate(std::shared_ptr<Fragments> fragments, Fragments::Role role,
                                         Interval span, bool keeps_place) {
  return std::make_shared<BlockAnimation>(std::move(fragments), role, span, keeps_place);
}

}  // namespace mda::adm
