#include "formats/adm/import/fragments.hpp"

#include "formats/adm/document/pack_allocation.hpp"
#include "model/edit.hpp"
#include "render/ear/zones.hpp"

namespace mda::adm {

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

ObjectExtension Fragments::extension_of(std::size_t block) const {
  ObjectExtension extension;
  const std::optional<int> importance =
      lower_importance(timed.values(block).importance,
                       lower_importance(timed.context.importance, timed.item.pack_importance));
  if (importance) extension.priority = priority_of(*importance);
  const std::optional<double>& lock_distance = timed.details(block).lock_distance;
  if (timed.type() == Type::objects && lock_distance && can_snap(timed.object(block)))
    extension.snap = snap_of(*lock_distance);
  return extension;
}

std::optional<RoomPlace> Fragments::place_of(const ear::ObjectParameters& object) {
  const auto* position = std::get_if<Vec3>(&object.place);
  const bool is_moved =
      object.divergence.value != 0 || object.screen_ref || object.edge_lock != ear::EdgeLock{};
  if (position == nullptr || is_moved) return std::nullopt;
  if (!std::ranges::equal(object.zones, exclusion_.given)) {
    const RoomZones closed = zones_closed_by(object.zones, import_->home().speakers);
    const auto differs_on = [&, own = exclusion_of(closed)](const EarLayout& layout) {
      return ear::excluded_speakers(layout.speakers, own, true) !=
             ear::excluded_speakers(layout.speakers, object.zones, true);
    };
    exclusion_ = {{object.zones.begin(), object.zones.end()},
                  closed,
                  std::ranges::any_of(import_->layouts, differs_on)};
  }
  // The nine zones have no floor.
  const bool has_rough_zones = exclusion_.is_rough || (!object.zones.empty() && position->z < 0);
  return RoomPlace{.position = *position,
                   .size = object.size,
                   .closed_zones = exclusion_.closed,
                   .is_rough = has_rough_zones || (object.lock_distance && !can_snap(object))};
}

void Fragments::load(std::size_t block, BlockState& state) {
  state.block = block;
  state.has_gains = 0;
  state.amplitudes = {std::abs(timed.gain(block)), 0};
  if (is_lfe_ || timed.type() == Type::hoa) return;
  for (std::vector<Correction>& known : state.settled_corrections) known.clear();
  for (std::vector<Correction>& known : state.ramp_corrections) known.clear();
  state.extension = extension_of(block);
  if (timed.type() == Type::objects) {
    const ear::ObjectParameters object = timed.object(block);
    state.motion = timed.values(block).is_cartesian ? motion_in_room(object, import_->home())
                                                    : motion_for(object);
    state.place = place_of(object);
    if (const auto& exact = timed.details(block).mda_extent)
      std::tie(state.motion.aperture, state.motion.divergence) = *exact;
    state.amplitudes = {std::abs(object.gain) * std::sqrt(1 - object.diffuse),
                        std::abs(object.gain) * std::sqrt(object.diffuse)};
    return;
  }
  state.channel = timed.channel(block);
  if (state.channel != nullptr && state.channel->is_lfe()) state.channel = nullptr;
  const ear::ObjectParameters point{timed.speaker(block).place};
  state.motion =
      timed.values(block).is_cartesian ? motion_in_room(point, import_->home()) : motion_for(point);
  state.place = place_of(point);
  state.motion.aperture = state.motion.divergence = 0;
  if (state.channel != nullptr &&
      (timed.values(block).is_cartesian || timed.item.channel->is_common))
    state.motion = {state.channel->azimuth.value, state.channel->elevation.value};
}

const ear::SplitGains& Fragments::ear_gains(std::size_t block, std::size_t layout) {
  BlockState& state = state_of(block);
  const std::uint64_t bit = std::uint64_t{1} << layout;
  if ((state.has_gains & bit) != 0) return state.gains[layout];
  state.gains.resize(import_->layouts.size());
  state.gains[layout] = timed.ear_gains(block, import_->layouts[layout].calculator);
  state.has_gains |= bit;
  return state.gains[layout];
}

double Fragments::amplitude(bool is_diffuse, Moment moment) {
  const double to = state_of(moment.block).amplitudes[is_diffuse ? 1 : 0];
  if (moment.share == 1) return to;
  const double from = state_of(moment.block - 1).amplitudes[is_diffuse ? 1 : 0];
  return from + moment.share * (to - from);
}

ear::Gains Fragments::blended(bool is_diffuse, Moment moment, std::size_t layout) {
  const auto [block, share] = moment;
  const auto bus = is_diffuse ? &ear::SplitGains::diffuse : &ear::SplitGains::direct;
  const ear::Gains& from = ear_gains(share == 1 ? block : block - 1, layout).*bus;
  const ear::Gains& to = ear_gains(block, layout).*bus;
  ear::Gains gains;
  for (std::size_t i = 0; i < gains.size(); ++i)
    gains[i] = (1 - share) * std::abs(from[i]) + share * std::abs(to[i]);
  return gains;
}

/// Stereo turns the rear down, a bed may be folded down, and a long cross-fade dips.
bool Fragments::keeps_power(bool is_diffuse, std::size_t layout) {
  constexpr double tolerance = 0.003;
  const bool is_stereo = import_->layouts[layout].speakers.size() == 2;
  for (std::size_t block = 0; block < timed.size(); ++block) {
    // Beyond stereo a polar object has unit power everywhere, and so short a cross-fade keeps it.
    if (block != 0 && !is_stereo && timed.degrees_between(block - 1, block) <= 1) continue;
    const ear::BlockTimes times = timed.times(block);
    for (const double share : {1.0, 0.75, 0.5, 0.25}) {
      if (share != 1 && times.target <= times.start) break;
      const double level = norm_of(blended(is_diffuse, {block, share}, layout));
      if (std::abs(level - amplitude(is_diffuse, {block, share})) > tolerance) return false;
    }
  }
  return true;
}

List<ChannelException> Fragments::exceptions(Role role, Moment moment, Arena& arena) {
  const std::span<ChannelException> all = arena.make_array<ChannelException>(import_->matched + 1);
  if (all.empty()) return {};
  std::size_t count = 0;
  for (std::size_t i = 0; i < import_->matched; ++i) {
    if (role.only_layout && role.only_layout != i) continue;
    const EarLayout& layout = import_->layouts[i];
    const bool is_left_to_another =
        !role.only_layout && std::any_of(roles_.begin(), roles_.end(), [&](const Role& other) {
          return other.is_diffuse == role.is_diffuse && other.only_layout == i;
        });
    all[count].target = {layout.layout.soundfield};
    if (!is_left_to_another)
      all[count].gains = channel_gains_for(blended(role.is_diffuse, moment, i), layout, arena);
    ++count;
  }
  if (role.only_layout) {
    ++count;  // With no target and no channels: silence everywhere else.
  } else if (const Channel* routed = state_of(moment.block).channel) {
    const ChannelGain* gain = arena.make(ChannelGain{{routed->uri}});
    if (gain != nullptr) all[count++].gains = {gain, 1};
  }
  return {all.data(), count};
}

const std::vector<Correction>& Fragments::settled_corrections(bool is_diffuse, std::size_t block) {
  BlockState& state = state_of(block);
  std::vector<Correction>& corrections = state.settled_corrections[is_diffuse ? 1 : 0];
  if (!corrections.empty()) return corrections;
  Entity plain{0, Object{}};
  set_motion(plain, state.motion);
  auto& object = std::get<Object>(plain.body);
  const ChannelGain routed{{state.channel != nullptr ? state.channel->uri : ""}};
  const ChannelException routing{.gains = {&routed, 1}};
  if (state.channel != nullptr) object.channel_exceptions = {&routing, 1};
  for (std::size_t i = import_->matched; i < import_->layouts.size(); ++i) {
    corrections.push_back(correction_for(object, state.extension.snap,
                                         blended(is_diffuse, {block, 1}, i), import_->layouts[i]));
  }
  return corrections;
}

/// Channel gains are always right. Anything cheaper must suit both ends of a short move.
const std::vector<Correction>& Fragments::ramp_corrections(bool is_diffuse, std::size_t block) {
  std::vector<Correction>& corrections = state_of(block).ramp_corrections[is_diffuse ? 1 : 0];
  if (!corrections.empty()) return corrections;
  const std::vector<Correction>& from = settled_corrections(is_diffuse, block - 1);
  corrections = settled_corrections(is_diffuse, block);
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    const std::size_t layout = import_->matched + i;
    if (corrections[i] == Correction::channel_exception) continue;
    if (from[i] != corrections[i] || !is_short_move(blended(is_diffuse, {block - 1, 1}, layout),
                                                    blended(is_diffuse, {block, 1}, layout)))
      corrections[i] = Correction::channel_exception;
  }
  return corrections;
}

void Fragments::correct(bool is_diffuse, Moment moment, Object& object, Arena& arena) {
  // At its very start, a ramp is still the block before.
  if (moment.share == 0) moment = {moment.block - 1, 1};
  const std::vector<Correction>& corrections = moment.share == 1
                                                   ? settled_corrections(is_diffuse, moment.block)
                                                   : ramp_corrections(is_diffuse, moment.block);
  const auto count_of = [&corrections](Correction kind) {
    return static_cast<std::size_t>(std::count(corrections.begin(), corrections.end(), kind));
  };
  const std::span<ChannelException> by_channel = arena.make_array<ChannelException>(
      count_of(Correction::channel_exception) + object.channel_exceptions.size());
  const std::span<PositionException> by_position =
      arena.make_array<PositionException>(count_of(Correction::position_exception));
  if (arena.exhausted()) return;
  auto next_by_channel = by_channel.begin();
  auto next_by_position = by_position.begin();
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    if (corrections[i] == Correction::none) continue;
    const EarLayout& layout = import_->layouts[import_->matched + i];
    const ear::Gains wanted = blended(is_diffuse, moment, import_->matched + i);
    if (corrections[i] == Correction::channel_exception) {
      *next_by_channel++ = {{layout.layout.soundfield}, channel_gains_for(wanted, layout, arena)};
    } else {
      *next_by_position++ = {{layout.layout.soundfield}, position_for(wanted, layout)};
    }
  }
  std::copy(object.channel_exceptions.begin(), object.channel_exceptions.end(), next_by_channel);
  object.channel_exceptions = by_channel;
  object.position_exceptions = by_position;
}

void Fragments::set_values(Role role, Moment moment, SliceDetail detail, Entity& entity,
                           Arena& arena) {
  const auto [block, share] = moment;
  const BlockState& state = state_of(block);
  Motion motion =
      share == 1 ? state.motion : between(state_of(block - 1).motion, state.motion, share);
  motion.gain =
      level_of(role.only_layout ? norm_of(blended(role.is_diffuse, moment, *role.only_layout))
                                : amplitude(role.is_diffuse, moment))
          .value;
  set_motion(entity, motion);
  auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return;
  if (role.is_diffuse) object->coherent = false;
  if (has_exceptions()) object->channel_exceptions = exceptions(role, moment, arena);
  if (role.only_layout) return;
  // 7.3.5.2: an interactive object may have no exceptions.
  if (detail == SliceDetail::whole && timed.values(block).is_cartesian && !interactivity)
    correct(role.is_diffuse, moment, *object, arena);
  if (const std::optional<RoomPlace>& to = state.place) {
    const std::optional<RoomPlace>& from = share == 1 ? to : state_of(block - 1).place;
    if (from) set_room_place(entity, between(*from, *to, share), arena);
  }
}

void Fragments::apply(Role role, Moment moment, SliceDetail detail, Entity& entity, Arena& arena) {
  if (detail != SliceDetail::outline) set_values(role, moment, detail, entity, arena);
  auto* object = std::get_if<Object>(&entity.body);
  if (object == nullptr) return;
  static constexpr ChannelException silence;
  if (detail == SliceDetail::outline && role.only_layout)
    object->channel_exceptions = {&silence, 1};
  ObjectExtension extension = detail == SliceDetail::outline ? extension_of(moment.block)
                                                             : state_of(moment.block).extension;
  extension.interactivity = interactivity;
  if (extension.interactivity || extension.priority || extension.snap)
    entity.extensions = with_extension(entity.extensions, extension, arena);
}

}  // namespace mda::adm
