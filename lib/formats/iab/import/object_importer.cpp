#include "formats/iab/import/object_importer.hpp"

#include "flow/room_place.hpp"
#include "formats/iab/import/interior.hpp"
#include "formats/iab/syntax/codes.hpp"
#include "formats/iab/syntax/kept_pan.hpp"
#include "model/edit.hpp"
#include "model/wire_codes.hpp"

namespace mda::iab {
namespace {

constexpr std::uint64_t beyond_beds = 1U << 31;

bool is_same_pan(const syntax::Pan& a, const syntax::Pan& b) {
  const auto plain_fields = [](const syntax::Pan& pan) {
    return std::tie(pan.x, pan.y, pan.z, pan.gain.prefix, pan.gain.code, pan.snap, pan.spread.mode,
                    pan.spread.width, pan.spread.depth, pan.spread.height, pan.decorrelation.prefix,
                    pan.decorrelation.code);
  };
  if (plain_fields(a) != plain_fields(b)) return false;
  if (!a.zones || !b.zones) return a.zones.has_value() == b.zones.has_value();
  return std::ranges::equal(a.zones->gains, b.zones->gains, {}, zone_amplitude_of,
                            zone_amplitude_of);
}

std::optional<Degrees> stored_extent(Degrees extent) {
  const ExtentCode code = ExtentCode::nearest(extent).value_or(ExtentCode{});
  return code.code != 0 ? std::optional(code.value()) : std::nullopt;
}

}  // namespace

void ObjectImporter::start() {
  gathered_.clear();
  std::swap(last_courses_, next_courses_);
  next_courses_.clear();
}

void ObjectImporter::gather(const ObjectDefinition& object, Rooms within) {
  Rooms rooms = frame_.rooms_for(object.use_case).within(within);
  for (const ObjectChild& child : object.children) {
    if (const ObjectDefinition* inner = child.object) {
      gather(*inner, rooms);
      rooms = rooms.without(rooms_of(inner->use_case, frame_.played_in));
    } else if (child.zones != nullptr) {
      frame_.lose("an object's 19 zones were dropped, and its 9 zones used");
    } else {
      frame_.skip(*child.unknown);
    }
  }
  if (object.audio_id == 0) return;
  frame_.count_sound(rooms);
  if (rooms.is_empty()) return;
  gathered_.push_back({&object, rooms, by_sub_block(object.first, object.later, is_same_pan)});
  find_courses(gathered_.back());
  frame_.note_changes(gathered_.back().courses);
}

void ObjectImporter::find_courses(Gathered& gathered) {
  const ObjectDefinition& object = *gathered.object;
  const Course* latest = last_courses_.find(object.meta_id);
  for (std::size_t i = 0; i < frame_.sub_block_count(); ++i) {
    std::optional<Placing> next;
    if (i == 0 || gathered.pans[i] != gathered.pans[i - 1]) {
      check(*gathered.pans[i], object.bit_position);
      next = placing_of(*gathered.pans[i]);
    }
    if (latest == nullptr) {
      latest = frame_.arena.make(Course{placing_of(object.first)});
    } else if (next || latest->jump) {
      Course* course = frame_.arena.make(*latest);
      course->advance(next ? &*next : nullptr, frame_.sub_block_size(i));
      latest = course;
    }
    gathered.courses[i] = latest;
  }
  if (Course* kept = next_courses_.find_or_add(object.meta_id)) *kept = *latest;
}

void ObjectImporter::emit() {
  for (const Gathered& gathered : gathered_) emit(gathered);
}

void ObjectImporter::emit(const Gathered& gathered) {
  const ObjectDefinition& definition = *gathered.object;
  const AudioElements::Found audio = audio_.find(definition.audio_id, definition.bit_position);
  const std::uint64_t meta_id = definition.meta_id;
  const std::uint32_t id = frame_.claim_id(meta_id < first_bed_id ? meta_id : meta_id | beyond_beds,
                                           definition.bit_position);
  const std::optional<Label> kind = frame_.content_kind_of(definition.description);
  const std::span<FrameUnderWay::SliceUnderWay> slices = frame_.slices();
  for (std::size_t i = 0; i < slices.size(); ++i) {
    FrameUnderWay::SliceUnderWay& slice = slices[i];
    const Course& course = *gathered.courses[slice.sub_block];
    const bool is_new = i == 0 || &course != gathered.courses[slices[i - 1].sub_block];
    // Of a silent object only the last gains matter, from which the next frame ramps.
    const bool is_last = i + 1 == slices.size();
    if (!is_new && !(audio.is_silent && is_last)) {
      slice.entities.push_back(slices[i - 1].entities.back());
    } else {
      const syntax::Pan& pan = *gathered.pans[slice.sub_block];
      Entity& entity = slice.entities.emplace_back();
      entity.id = id;
      auto& object = std::get<Object>(entity.body);
      object.source.asset = audio.asset;
      object.content_kind = kind;
      place(pan, course.placing, entity);
      const bool is_passing = (!audio.is_silent || is_last) && add_exceptions(course, entity);
      confine(object, gathered.rooms, nullptr, frame_.arena);
      if (frame_.played_in == nullptr) keep_originals(pan, is_passing, gathered.rooms, entity);
    }
    if (i != 0) std::get<Object>(slice.entities.back().body).source.offset = slice.offset;
  }
  frame_.give_name(slices[0].entities.back(), definition.description);
}

void ObjectImporter::check(const syntax::Pan& pan, std::uint64_t bit_position) {
  refuse_if_reserved(pan.gain, bit_position);
  if (pan.zones) {
    for (const syntax::Gain& gain : pan.zones->gains) refuse_if_reserved(gain, bit_position);
  }
  if (pan.decorrelation.prefix == reserved_prefix)
    throw Damage(bit_position, "a decorrelation has the reserved prefix 3");
  constexpr std::uint16_t at_the_wall = 32767;
  if (std::min(pan.x, pan.y) < at_the_wall)
    frame_.lose("a place outside the room was moved to its wall");
  const syntax::Spread& spread = pan.spread;
  if (spread.mode == syntax::constant::spread_by_axis &&
      (spread.width != spread.depth || spread.width != spread.height)) {
    frame_.lose("an object's three widths are played as their mean");
  }
  if (const double share = share_of(pan.decorrelation); share > 0 && share < 1)
    frame_.lose("partial decorrelation is played as none or as full, whichever is nearer");
}

void ObjectImporter::place(const syntax::Pan& pan, const Placing& placing, Entity& entity) {
  auto& object = std::get<Object>(entity.body);
  const Pose pose = on_grid(placing.pose);
  object.source.gain = stored_gain(placing.amplitude);
  object.position = stored_position(pose.azimuth, pose.elevation);
  object.aperture = stored_extent({static_cast<float>(pose.aperture)});
  if (share_of(pan.decorrelation) > 0.5) object.coherent = false;
  // These two serve in rooms that have no exception. MDA snaps to the loudest loudspeaker.
  if (placing.snap && *placing.snap >= 0.5) {
    entity.extensions = with_extension({}, ObjectExtension{.snap = 0.0F}, frame_.arena);
  } else {
    object.divergence = stored_extent(divergence_for(placing.point.radius));
  }
}

bool ObjectImporter::add_exceptions(const Course& course, Entity& entity) {
  const Placing& placing = course.placing;
  if (placing.is_plain() && !course.jump) return false;
  auto& object = std::get<Object>(entity.body);
  const auto* extension = find_extension<ObjectExtension>(entity.extensions);
  const std::optional<float> snap = extension != nullptr ? extension->snap : std::nullopt;
  const auto exceptions = frame_.arena.make_array<ChannelException>(pan_rooms_.size());
  std::size_t count = 0;
  bool is_passing = false;
  for (PanRoom& room : pan_rooms_) {
    const std::optional<float> amplitude = room.follow(course);
    if (const auto exception = room.exception_for(placing, object, snap, frame_.arena)) {
      exceptions[count++] = *exception;
      object.channel_exceptions = {exceptions.data(), count};
      has_depended_on_room = has_depended_on_room || placing.depends_on_room();
    }
    if (&room != &pan_rooms_.front()) continue;
    is_passing = amplitude.has_value();
    if (amplitude) object.source.gain = stored_gain(*amplitude);
    if (placing.zones) {
      const Vec3 heard = room.heard_direction();
      object.position = stored_position(azimuth_of(heard), elevation_of(heard));
    }
  }
  return is_passing;
}

void ObjectImporter::keep_originals(const syntax::Pan& pan, bool is_passing, Rooms rooms,
                                    Entity& entity) {
  const Widths widths = widths_of(pan.spread);
  RoomPlace place{
      place_of(pan), {.width = widths.x, .height = widths.z, .depth = widths.y}, is_passing};
  bool has_half_open_zone = false;
  for (std::size_t zone = 0; pan.zones && zone < zone_count; ++zone) {
    const double amplitude = zone_amplitude_of(pan.zones->gains[zone]);
    place.closed_zones[zone] = amplitude == 0;
    has_half_open_zone = has_half_open_zone || (amplitude > 0 && amplitude < 1);
  }
  // ADM can close only both side walls, so the one on the object's side decides.
  const bool has_one_wall = place.closed_zones[wall_left] != place.closed_zones[wall_right];
  const bool is_wall_closed = place.closed_zones[place.position.x < 0 ? wall_left : wall_right];
  place.closed_zones.set(wall_left, is_wall_closed).set(wall_right, is_wall_closed);
  set_room_place(entity, place, frame_.arena);
  // Snap with no tolerance is in the fragment already.
  const bool has_tolerance = pan.snap && pan.snap->has_value();
  if (is_passing || has_tolerance || has_half_open_zone || has_one_wall || !rooms.is_all() ||
      pan.decorrelation.prefix == syntax::constant::coded)
    keep_pan(entity, pan, frame_.arena);
}

}  // namespace mda::iab
