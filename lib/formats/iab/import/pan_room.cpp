#include "formats/iab/import/pan_room.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <type_traits>

#include "flow/matched_layout.hpp"
#include "formats/iab/import/conditions.hpp"
#include "formats/iab/import/interior.hpp"
#include "formats/iab/syntax/bed_channels.hpp"
#include "model/wire_codes.hpp"
#include "render/kernels.hpp"
#include "render/layouts.hpp"

namespace mda::iab {
namespace {

constexpr const char* home_layout = "7.1.4";
constexpr std::array<const char*, 5> other_stored_layouts = {"7.1.2", "5.1.4", "7.1", "5.1",
                                                             "stereo"};

std::vector<const Loudspeaker*> physical_loudspeakers(const Layout& layout) {
  std::vector<const Loudspeaker*> physical;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (loudspeaker.channel) physical.push_back(&loudspeaker);
  }
  return physical;
}

Vec3 direction_of(const Loudspeaker& loudspeaker) {
  return direction(loudspeaker.azimuth.value, loudspeaker.elevation.value);
}

/// By lane. Objects do not use an LFE, a loudspeaker below the ears, or one that is in no patch,
/// such as the feed of a cinema's whole array.
std::vector<std::optional<Vec3>> places_in_cube(const Layout& layout) {
  std::vector<std::optional<Vec3>> places;
  for (std::size_t i = 0; i < layout.loudspeakers.size(); ++i) {
    const Loudspeaker& loudspeaker = layout.loudspeakers[i];
    if (!loudspeaker.channel) continue;
    const auto has_it = [i](const auto& patch) { return std::ranges::contains(patch, i); };
    places.emplace_back();
    if (std::ranges::any_of(layout.patches, has_it) && loudspeaker.elevation.value > -10)
      places.back() = to_cube({direction_of(loudspeaker)});
  }
  return places;
}

/// IAB is mixed with the rear and top loudspeakers in the corners of the cube.
Layout as_mixed(Layout layout) {
  if (!is_built_in(layout) || channel_count(layout) <= 2) return layout;
  // DTS's own rooms have no virtual loudspeakers, and share their names for the top ones.
  const bool is_like_dts = layout_called("7.1.4")->answers_to(layout.soundfield) ||
                           layout_called("5.1.4")->answers_to(layout.soundfield);
  std::erase_if(layout.loudspeakers, [](const Loudspeaker& each) { return !each.channel; });
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    const Channel* channel = channel_called(loudspeaker.name);
    for (const BedChannelKind& kind : bed_channel_kinds()) {
      if (kind.channel() == nullptr || is_lfe_channel(kind) || !channel->answers_to(uri_of(kind)))
        continue;
      loudspeaker.azimuth = kind.azimuth;
      loudspeaker.elevation = kind.elevation;
      if (is_like_dts) loudspeaker.uri = uri_of(kind);
    }
  }
  add_top_corners(layout);
  if (!is_like_dts) add_virtual_loudspeakers(layout);
  return layout;
}

/// For a built-in layout each kind of `make` runs once, since that takes longer than reading many
/// frames.
template <class Make>
std::invoke_result_t<Make> made_once(const Layout& layout, const Make& make) {
  if (!is_built_in(layout)) return make();
  static std::mutex mutex;
  static std::map<std::string, std::invoke_result_t<Make>> by_name;
  const std::lock_guard lock(mutex);
  auto& made = by_name[layout.name];
  if (made == nullptr) made = make();
  return made;
}

std::shared_ptr<const Room> mixed_room(const Layout& layout) {
  return made_once(
      layout, [&] { return std::make_shared<const Room>(as_mixed(layout), RenderSettings{}); });
}

std::shared_ptr<const Room> nominal_room(const Layout& layout) {
  if (!is_built_in(layout)) return nullptr;
  return made_once(layout, [&] { return std::make_shared<const Room>(layout, RenderSettings{}); });
}

std::shared_ptr<const VbapPanner> dts_panner(const Layout& layout, const Room& mixed) {
  return made_once(layout, [&] {
    return std::make_shared<const VbapPanner>(mixed.layout, mixed.routing, ExtentGrid::dts);
  });
}

void add_built_in(std::deque<PanRoom>& rooms, const std::string& name) {
  const Layout layout = layout_to_match(name);
  if (std::ranges::contains(rooms, layout.soundfield, &PanRoom::soundfield)) return;
  rooms.emplace_back(layout, rooms.empty() ? PanRoom::Reach::any_room : PanRoom::Reach::own_layout);
}

}  // namespace

PanRoom::PanRoom(const Layout& layout, Reach reach)
    : room_(mixed_room(layout)),
      nominal_(nominal_room(layout)),
      panner_(dts_panner(layout, *room_)),
      is_flat_(is_built_in(layout) && std::ranges::none_of(layout.loudspeakers,
                                                           [](const Loudspeaker& each) {
                                                             return each.channel &&
                                                                    each.elevation.value > 0;
                                                           })),
      reach_(reach),
      loudspeakers_(physical_loudspeakers(room_->layout)),
      places_(places_in_cube(room_->layout)),
      zones_(places_),
      wanted_(padded_size(loudspeakers_.size())),
      before_(wanted_.size()),
      scratch_(wanted_.size()) {}

/// The nearest by the largest difference on any axis, and among those by distance.
std::optional<std::size_t> PanRoom::snapped_lane(Vec3 place, double tolerance) const {
  // In stereo, a voice that is snapped to the centre must not end up on one side.
  if (places_.size() <= 2) return std::nullopt;
  constexpr double as_near = 1e-4;
  std::optional<std::size_t> lane;
  double least = tolerance;
  double least_distance = 0;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const std::optional<Vec3>& other = places_[i];
    if (!other) continue;
    const Vec3 apart{(other->x - place.x) / 2, (other->y - place.y) / 2, other->z - place.z};
    const double most = std::max({std::abs(apart.x), std::abs(apart.y), std::abs(apart.z)});
    const bool is_tie = lane && std::abs(most - least) < as_near;
    if (is_tie ? length(apart) > least_distance - as_near : most >= least) continue;
    lane = i;
    least = most;
    least_distance = length(apart);
  }
  return lane;
}

void PanRoom::find_wanted(const Placing& given) {
  // Panning up high would spread it over both sides of a room that has nothing there.
  const Placing placing = is_flat_ ? flattened(given) : given;
  std::ranges::fill(wanted_, 0.0F);
  if (const auto lane = placing.snap ? snapped_lane(placing.place, *placing.snap) : std::nullopt) {
    wanted_[*lane] = 1;
  } else if (placing.point.radius == 1) {
    panner_->pan(placing.pose, wanted_);
  } else {
    for (const WeightedDirection& source :
         interior_sources(placing.point, placing.pose.azimuth, placing.pose.elevation)) {
      constexpr double negligible = 1e-4;
      if (source.weight < negligible) continue;
      std::ranges::fill(scratch_, 0.0F);
      panner_->pan_unscaled({source.azimuth, source.elevation, placing.pose.aperture}, scratch_);
      for (std::size_t i = 0; i < wanted_.size(); ++i)
        wanted_[i] += static_cast<float>(source.weight) * scratch_[i];
    }
    kernels::normalise(wanted_);
  }
  if (placing.zones) zones_.apply(*placing.zones, wanted_);
}

std::optional<float> PanRoom::follow(const Course& course) {
  if (course.jump) {
    find_wanted(course.jump->from);
    std::swap(before_, wanted_);
  }
  find_wanted(course.placing);
  if (!course.jump) return std::nullopt;
  bool is_held_back = false;
  float power = 0;
  for (std::size_t lane = 0; lane < wanted_.size(); ++lane) {
    const float after = wanted_[lane] * course.placing.amplitude;
    scratch_[lane] = course.jump->gain_between(before_[lane] * course.jump->from.amplitude, after);
    is_held_back = is_held_back || scratch_[lane] != after;
    power += scratch_[lane] * scratch_[lane];
  }
  if (!is_held_back) return std::nullopt;
  std::swap(scratch_, wanted_);
  kernels::normalise(wanted_);
  return std::sqrt(power);
}

bool PanRoom::is_right_in(const Room& room, const Object& object, std::optional<float> snap) {
  std::ranges::fill(scratch_, 0.0F);
  object_gains(object, pose_of(object), snap, room, unheard_, scratch_);
  return std::ranges::equal(wanted_, scratch_,
                            [](float a, float b) { return std::abs(a - b) < 0.015F; });
}

std::optional<ChannelException> PanRoom::exception_for(const Placing& placing, const Object& object,
                                                       std::optional<float> snap, Arena& arena) {
  // An arc is seldom close enough to be worth trying, and zones are about to move the position.
  const bool is_first = reach_ == Reach::any_room;
  const bool may_be_right = !is_first || (!object.divergence && !placing.zones);
  // Rooms of both kinds go by the same name.
  if (may_be_right && (!nominal_ || is_right_in(*nominal_, object, snap)) &&
      is_right_in(*room_, object, snap))
    return std::nullopt;

  const auto is_heard = [](float gain) { return gain > 0.003F; };
  const auto gains = arena.make_array<ChannelGain>(std::ranges::count_if(wanted_, is_heard));
  if (gains.empty()) return std::nullopt;
  auto next = gains.begin();
  for (std::size_t lane = 0; lane < loudspeakers_.size(); ++lane) {
    if (!is_heard(wanted_[lane])) continue;
    constexpr float decibels_per_octave = 6.0206F;
    const auto code = ChannelGainCode::nearest({decibels_per_octave * std::log2(wanted_[lane])});
    *next++ = {{loudspeakers_[lane]->uri}, code.value_or(ChannelGainCode{}).value()};
  }
  // A null target with one channel is how a bed's channel is told.
  const bool is_for_any = is_first && (gains.size() > 1 || soundfield().empty());
  return ChannelException{is_for_any ? Label{} : Label{soundfield()}, gains};
}

Vec3 PanRoom::heard_direction() const {
  Vec3 sum;
  for (std::size_t lane = 0; lane < loudspeakers_.size(); ++lane)
    sum = sum + double{wanted_[lane]} * direction_of(*loudspeakers_[lane]);
  return sum;
}

std::deque<PanRoom> rooms_for_stream(const std::vector<std::string>& matches) {
  std::deque<PanRoom> rooms;
  add_built_in(rooms, home_layout);
  for (const char* name : other_stored_layouts) add_built_in(rooms, name);
  for (const std::string& name : matches) add_built_in(rooms, name);
  return rooms;
}

std::deque<PanRoom> rooms_for_playing(const Layout& layout) {
  std::deque<PanRoom> rooms;
  if (layout.kind == Layout::Kind::loudspeakers && !is_built_in(layout)) {
    rooms.emplace_back(layout, PanRoom::Reach::any_room);
    return rooms;
  }
  add_built_in(rooms, home_layout);
  if (const StandardLayout* standard = layout_with_soundfield(layout.soundfield))
    add_built_in(rooms, std::string(standard->name));
  return rooms;
}

}  // namespace mda::iab
