#include "formats/iab/export/voices.hpp"

#include <algorithm>
#include <cmath>

#include "flow/exceptions.hpp"
#include "flow/room_place.hpp"
#include "formats/iab/syntax/kept_pan.hpp"
#include "model/beds.hpp"
#include "model/edit.hpp"
#include "model/locks.hpp"
#include "model/samples.hpp"
#include "render/object_gains.hpp"

namespace mda::iab {
namespace {

float gain_of(const Entity& fragment) {
  return amplitude_of(source_of(fragment)->gain.value_or(Decibels{}));
}

std::uint8_t kinds_for(const Label& kind) {
  if (kind.uri() == uri::dialog) return content::dialogue;
  if (kind.uri() == uri::music) return content::music;
  return kind.uri() == uri::effects ? content::effects : 0;
}

std::optional<std::size_t> speaker_named(const Label& channel) {
  const std::optional<std::size_t> at_home = home_room().routing.loudspeaker_named(channel);
  return at_home ? at_home : speaker_beyond_7_1_4(channel.uri());
}

/// At unit power.
SpeakerGains gains_at_home(const Object& object, std::optional<float> snap = {}) {
  FindingFilter unheard(nullptr);
  SpeakerGains gains{};
  object_gains(object, pose_of(object), snap, home_room(), unheard, gains);
  return gains;
}

bool has_exception_for_other_room(const Object& object) {
  const auto is_for_other_room = [](const auto& exception) {
    return !exception.target.is_null() && !home_room().routing.is_soundfield(exception.target);
  };
  const auto tells_more = [&](const ChannelException& exception) {
    return is_for_other_room(exception) && !is_top_pair(object, exception);
  };
  return std::ranges::any_of(object.channel_exceptions, tells_more) ||
         std::ranges::any_of(object.position_exceptions, is_for_other_room);
}

bool is_bed_group(const Entity& entity) {
  const auto* group = find_extension<GroupExtension>(entity.extensions);
  return group != nullptr && group->bed;
}

bool is_diffuse(const Voice& voice) {
  const auto* object = std::get_if<Object>(&voice.entity->body);
  return object != nullptr && object->coherent == false;
}

/// Whether `other` plays the same samples from the same place, but coherently.
bool is_coherent_part_of(const Voice& diffuse, const Voice& other) {
  if (!std::holds_alternative<Object>(other.entity->body) || is_diffuse(other)) return false;
  const Source& own = *source_of(*diffuse.entity);
  const Source& source = *source_of(*other.entity);
  if (source.asset != own.asset || other.offset != diffuse.offset) return false;
  Motion motion = motion_of(*other.entity);
  motion.gain = motion_of(*diffuse.entity).gain;
  return motion == motion_of(*diffuse.entity);
}

}  // namespace

VoicePlanner::VoicePlanner(EntityLosses& losses) : losses_(losses), hoa_(home_room(), {}) {}

void VoicePlanner::start_frame(const Frame& frame, const Selection& selection) {
  assets_.index(frame.assets);
  selection_ = selection;
}

std::span<const Voice> VoicePlanner::voices_of(const Slice& slice) {
  arena_.reset();
  voices_.clear();
  for (const Entity& entity : slice.entities) plan(entity);
  return voices_;
}

void VoicePlanner::plan(const Entity& entity) {
  if (has_lock(entity)) return losses_.add("something locked was left out", entity.id);
  count_dropped_metadata(entity);
  if (const auto* object = std::get_if<Object>(&entity.body)) return plan_object(entity, *object);
  const List<Entity> members = members_of(entity);
  if (std::holds_alternative<Lfe>(entity.body)) {
    add_voice(entity).speaker_gains[speaker::lfe] = gain_of(entity);
  } else if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) {
    losses_.add("HOA was decoded to the loudspeakers of 7.1.4", entity.id);
    plan_hoa(*hoa);
  } else if (std::holds_alternative<Switch>(entity.body) && members.size() > 1) {
    losses_.add("a switch kept only the member that plays; --select chooses another", entity.id);
    plan(selection_.choose(members, UINT32_MAX));
  } else {
    if (is_bed_with_two_lfes(entity)) losses_.add("a bed's two LFEs became one", entity.id);
    const std::size_t first = voices_.size();
    for (const Entity& member : members) plan(member);
    join_diffuse_parts(first);
    if (is_bed_group(entity)) {
      for (Voice& voice : std::span(voices_).subspan(first)) voice.bed_name = name_of(entity);
    }
  }
}

void VoicePlanner::plan_hoa(const HoaObject& hoa) {
  for (std::size_t i = 0; i < hoa.members.size(); ++i) {
    const Entity& member = hoa.members[i];
    if (!std::holds_alternative<HoaChannel>(member.body)) continue;
    if (has_lock(member)) {
      losses_.add("something locked was left out", member.id);
      continue;
    }
    SpeakerGains& gains = add_voice(member).speaker_gains;
    if (!hoa_.gains_of(hoa, i, gains))
      losses_.add("a channel of HOA whose order is above the limit was left out", member.id);
    for (float& gain : gains) gain *= gain_of(member);
  }
}

void VoicePlanner::plan_object(const Entity& entity, const Object& object) {
  const Routing& routing = home_room().routing;
  const ChosenException chosen = choose_exception(object, routing);
  if (chosen.channels != nullptr && chosen.channels->gains.empty()) {
    losses_.add("a fragment that is silent in a 7.1.4 room was left out", entity.id);
    // It must still fade out, and in again, where it has played or will.
    add_voice(entity).is_left_out = true;
    return;
  }
  Voice& voice = add_voice(entity);
  if (object.content_kind) {
    voice.kinds = kinds_for(*object.content_kind);
    if (voice.kinds == 0) losses_.add("a kind of content that IAB lacks was dropped", entity.id);
  }

  // The exceptions of a fragment that has a place in the room only imitate that place.
  const std::optional<RoomPlace> room_place = any_room_place_of(entity);
  const bool has_place = room_place.has_value();
  if (!has_place && has_exception_for_other_room(object))
    losses_.add("an exception for a room other than 7.1.4 was dropped", entity.id);
  const bool is_overruled = chosen.position != nullptr ||
                            (chosen.channels != nullptr && !chosen.channels->target.is_null() &&
                             !is_top_pair(object, *chosen.channels));
  const Label* routed = has_place || !is_overruled ? routed_label(object) : nullptr;
  const std::optional<std::size_t> speaker =
      routed != nullptr ? speaker_named(*routed) : std::nullopt;

  if (speaker) {
    voice.speaker_gains[*speaker] = gain_of(entity);
  } else if (chosen.channels != nullptr && !has_place) {
    voice.speaker_gains = gains_at_home(object);
    if (std::ranges::max(voice.speaker_gains) < 1) {
      losses_.add(
          "a fragment with gains for several loudspeakers was copied to each, so it can be "
          "louder in smaller rooms",
          entity.id);
    }
    for (float& gain : voice.speaker_gains) gain *= gain_of(entity);
  } else {
    if (routed != nullptr)
      losses_.add("a channel that the bed cannot have became an object at its place", entity.id);
    voice.placement =
        place(entity, object,
              chosen.position != nullptr ? pose_of(object, *chosen.position) : pose_of(object));
    // In mid-jump its gain imitates the fade that an IAB renderer will make for itself.
    const auto kept =
        has_place && room_place->is_passing ? kept_pan_of(entity, arena_) : std::nullopt;
    voice.object_gain = kept ? static_cast<float>(amplitude_of(kept->gain)) : gain_of(entity);
    return;
  }
  if (object.coherent == false)
    losses_.add("a fragment that feeds loudspeakers directly is no longer diffuse", entity.id);
}

Placement VoicePlanner::place(const Entity& entity, const Object& object, const Pose& pose) {
  Placement placement;
  bool is_low = false;
  if (const std::optional<RoomPlace> room = any_room_place_of(entity)) {
    placement = placement_for(*room);
    is_low = room->position.z < 0;
    if (room->is_rough) {
      losses_.add("IAB cannot say all of an object's zones, or snap one that has a size",
                  entity.id);
    }
  } else {
    placement = placement_for(pose);
    is_low = pose.elevation < 0;
    if (pose.divergence > 0)
      losses_.add("divergence became spread, which has height too", entity.id);
    constexpr double radius_step = 0.001;
    if (std::abs(pose.radius - 1) > radius_step)
      losses_.add("an object's distance was dropped, as in MDA's renderer", entity.id);
  }
  if (is_low) losses_.add("an object below the ears was raised to them", entity.id);
  if (object.coherent == false) placement.decorrelation = UINT8_MAX;

  const auto* extension = find_extension<ObjectExtension>(entity.extensions);
  if (const std::optional<syntax::Pan> kept = kept_pan_of(entity, arena_)) {
    restore(*kept, placement);
  } else if (extension != nullptr && extension->snap) {
    // MDA's threshold is a gain, and IAB's a distance, which Dolby's profiles do not allow.
    if (*extension->snap > 0)
      losses_.add("a threshold for snapping was applied as in a 7.1.4 room", entity.id);
    if (std::ranges::max(gains_at_home(object)) > *extension->snap) {
      placement.snap.emplace();
      placement.widths = {};  // An object with any spread would not snap.
    }
  }
  return placement;
}

Voice& VoicePlanner::add_voice(const Entity& entity) {
  const Source& source = *source_of(entity);
  const Asset* asset = source.external_uri ? nullptr : assets_.find(source.asset);
  if (source.external_uri)
    losses_.add("audio outside the stream became silence; --assets brings it in", entity.id);
  if (asset != nullptr && (asset->encoding == Encoding::other || !is_readable(*asset)))
    losses_.add("audio that cannot be decoded became silence", entity.id);
  if (asset != nullptr && sample_count(*asset) == 0) asset = nullptr;
  return voices_.emplace_back(Voice{.entity = &entity,
                                    .id = entity.id,
                                    .asset = asset,
                                    .offset = source.offset.value_or(0),
                                    .name = name_of(entity)});
}

/// ADM's `diffuse` is two fragments of a group, whose powers add. IAB says it with one object.
void VoicePlanner::join_diffuse_parts(std::size_t first) {
  for (std::size_t i = voices_.size(); i-- != first;) {
    const Voice& diffuse = voices_[i];
    if (!is_diffuse(diffuse) || diffuse.is_left_out) continue;
    const auto whole =
        std::find_if(voices_.begin() + static_cast<std::ptrdiff_t>(first), voices_.end(),
                     [&](const Voice& other) {
                       return !other.is_left_out && is_coherent_part_of(diffuse, other) &&
                              other.placement.has_value() == diffuse.placement.has_value();
                     });
    if (whole == voices_.end()) continue;
    for (std::size_t k = 0; k < speaker_count; ++k)
      whole->speaker_gains[k] = std::hypot(whole->speaker_gains[k], diffuse.speaker_gains[k]);
    whole->object_gain = std::hypot(whole->object_gain, diffuse.object_gain);
    if (whole->placement && whole->object_gain > 0) {
      const float share = diffuse.object_gain / whole->object_gain;
      whole->placement->decorrelation =
          static_cast<std::uint8_t>(std::lround(share * share * UINT8_MAX));
    }
    voices_.erase(voices_.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

void VoicePlanner::count_dropped_metadata(const Entity& entity) {
  const auto dropped = [&](const char* what) { losses_.add(what, entity.id); };
  if (entity.unparsed != nullptr || has_foreign_extension(entity.extensions))
    dropped(unknown_data_lost);
  if (std::holds_alternative<Group>(entity.body) && !is_bed_group(entity))
    dropped("a group's members were kept, but not the group or its name");
  for (const Extension& extension : entity.extensions) {
    if (const auto* measured = std::get_if<EntityExtension>(&extension)) {
      if (measured->loudness) dropped(loudness_lost);
    } else if (const auto* object = std::get_if<ObjectExtension>(&extension)) {
      if (object->interactivity) dropped("an object is no longer interactive");
      if (object->priority) dropped("an object's priority was dropped");
      if (object->dialog_fraction) dropped("an object's share of dialogue was dropped");
    }
  }
}

}  // namespace mda::iab
