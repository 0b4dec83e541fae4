#include "osc/in/strip_entity.hpp"

#include "flow/room_place.hpp"
#include "flow/timeline/timeline.hpp"
#include "formats/adm/document/mapping.hpp"
#include "formats/spatdif/source_animation.hpp"
#include "model/edit.hpp"

namespace mda::osc {
namespace {

/// 5.6.1: a source on a hardware output is not rendered at all. The two distances come in separate
/// messages, so they can be the wrong way round for a moment.
const spatdif::DistanceCues* cues_in_force(const Strip& strip) {
  const Settings& settings = strip.settings();
  const bool applies = settings.cues && settings.cues->maximum > settings.cues->reference &&
                       !settings.physical_channel && strip.can_move();
  return applies ? &*settings.cues : nullptr;
}

double amplitude_of(const Strip& strip) {
  const Settings& settings = strip.settings();
  if (settings.is_muted || !settings.is_present) return 0;
  const spatdif::DistanceCues* cues = cues_in_force(strip);
  return settings.gain.amplitude() * settings.output_gain.amplitude() *
         (cues != nullptr ? cues->amplitude(strip.spherical().numbers[2]) : 1);
}

}  // namespace

EntityMaker::EntityMaker() {
  for (const char* name : adm::usual_layouts) layouts_.emplace_back(*built_in_layout(name));
  for (const char* name : adm::less_usual_layouts)
    layouts_.emplace_back(*built_in_layout(name), true);
}

Entity EntityMaker::entity_of(const Strip& strip) {
  arena_.reset();
  Entity entity = strip.initial();
  entity.extensions = without_extension<NameExtension>(entity.extensions, arena_);
  set_name(entity, strip.name(), arena_);
  Motion motion = motion_of(entity);
  motion.gain = adm::level_of(amplitude_of(strip)).value;
  set_motion(entity, motion);
  if (strip.can_move()) place(strip, entity, motion);
  return entity;
}

void EntityMaker::place(const Strip& strip, Entity& entity, const Motion& motion) {
  const Settings& settings = strip.settings();
  auto& object = std::get<Object>(entity.body);
  const auto* given = find_extension<ObjectExtension>(entity.extensions);
  ObjectExtension extension = given != nullptr ? *given : ObjectExtension{};
  // Any loudest loudspeaker is above a threshold of 0 (7.3.5.2.4 of MDA).
  if (settings.snaps && (*settings.snaps || extension.snap)) {
    extension.snap = *settings.snaps ? std::optional(0.0F) : std::nullopt;
    entity.extensions = with_extension(entity.extensions, extension, arena_);
  }

  const double width = strip.value_of(AdmParameter::w).value_or(0);
  const auto* in_room = std::get_if<Vec3>(&settings.place);
  const ear::ObjectParameters cartesian{in_room != nullptr ? *in_room : Vec3{},
                                        {width, width, width}};
  const auto [azimuth, elevation, distance] = strip.spherical().numbers;
  Motion moved{static_cast<float>(azimuth), static_cast<float>(elevation),
               static_cast<float>(std::min(distance, spatdif::max_radius)),
               static_cast<float>(180 * width)};
  if (const auto* polar = std::get_if<ear::Polar>(&settings.place))
    moved = adm::motion_for({*polar, {.width = 360 * width, .height = 360 * width}});
  if (in_room != nullptr)
    moved = adm::motion_in_room(cartesian, layouts_[adm::usual_layouts.size() - 1]);
  moved.divergence = std::max(moved.divergence, motion.divergence);
  moved.gain = motion.gain;
  set_motion(entity, moved);

  // The scene's exceptions were for the scene's position.
  if (!std::holds_alternative<std::monostate>(settings.place)) {
    object.channel_exceptions = {};
    object.position_exceptions = {};
  }
  if (extension.interactivity) return;  // 7.3.5.2: such an object may have no exceptions.
  if (settings.physical_channel) {
    object.channel_exceptions = spatdif::routes_to(*settings.physical_channel, arena_);
  } else if (in_room != nullptr && motion.divergence == 0 && !extension.snap) {
    correct(cartesian, object);
    set_room_place(entity, {*in_room, cartesian.size}, arena_);
  }
}

void EntityMaker::correct(const ear::ObjectParameters& wanted, Object& object) {
  std::vector<ChannelException> by_channel;
  std::vector<PositionException> by_position;
  for (adm::EarLayout& layout : layouts_) {
    const ear::Gains gains = layout.calculator.object(wanted).direct;
    const adm::Correction correction = adm::correction_for(object, std::nullopt, gains, layout);
    const Label target{layout.layout.soundfield};
    if (correction == adm::Correction::channel_exception)
      by_channel.push_back({target, adm::channel_gains_for(gains, layout, arena_)});
    if (correction == adm::Correction::position_exception)
      by_position.push_back({target, adm::position_for(gains, layout)});
  }
  const std::span<ChannelException> kept_by_channel = arena_.copy_array(by_channel);
  const std::span<PositionException> kept_by_position = arena_.copy_array(by_position);
  object.channel_exceptions = kept_by_channel;
  object.position_exceptions = kept_by_position;
}

std::optional<double> cutoff_of(const Strip& strip) {
  const spatdif::DistanceCues* cues = cues_in_force(strip);
  if (cues == nullptr || !cues->absorbs) return std::nullopt;
  return spatdif::absorption_cutoff(strip.spherical().numbers[2]);
}

}  // namespace mda::osc
