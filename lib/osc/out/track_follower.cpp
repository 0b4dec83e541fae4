#include "osc/out/track_follower.hpp"

#include <algorithm>
#include <cmath>

#include "flow/exceptions.hpp"
#include "formats/adm/document/mapping.hpp"
#include "model/beds.hpp"
#include "model/edit.hpp"

namespace mda::osc {
namespace {

/// A position exception with no target holds on every layout that no other names.
Motion motion_on_any_layout(Entity entity) {
  auto& object = std::get<Object>(entity.body);
  const List<PositionException> exceptions = object.position_exceptions;
  const auto* general = std::find_if(exceptions.begin(), exceptions.end(),
                                     [](const PositionException& e) { return e.target.is_null(); });
  if (general != exceptions.end()) object.position = general->position;
  return motion_of(entity);
}

bool depends_on_layout(const Object& object) {
  const std::size_t routes = routed_channel(object) != nullptr ? 1 : 0;
  return object.channel_exceptions.size() > routes ||
         std::any_of(object.position_exceptions.begin(), object.position_exceptions.end(),
                     [](const PositionException& e) { return !e.target.is_null(); });
}

}  // namespace

TrackFollower::TrackFollower(const std::string& name, Vocabulary vocabulary, TrackLimits limits,
                             Log& log)
    : Exporter({}, log), vocabulary_(vocabulary), limits_(limits), warnings_(log) {
  output_name = name;
}

void TrackFollower::warn_if(bool is_lost, std::string_view what) {
  if (is_lost && warned_.insert(what.data()).second)
    warnings_.write({Severity::warning, fmt::format("{}: {}", output_name, what), "loss"});
}

void TrackFollower::start_following(const EntityHistory& history, const Entity& entity) {
  Followed followed{.has_two_lfes = is_bed_with_two_lfes(entity)};
  if (std::holds_alternative<Lfe>(entity.body)) {
    Followed* bed = history.parent != nullptr ? &followed_[history.parent->index] : nullptr;
    const bool is_second = bed != nullptr && bed->has_two_lfes && bed->lfes++ % 2 != 0;
    followed.lfe = channel_called(is_second ? "LFE2" : "LFE1");
  }
  followed_.push_back(followed);
}

bool TrackFollower::can_sound(const Entity& entity, bool is_locked) {
  const Source* source = source_of(entity);
  if (source == nullptr) return false;
  const auto* object = std::get_if<Object>(&entity.body);
  const bool is_hoa = std::holds_alternative<HoaChannel>(entity.body);
  const bool is_outside = source->external_uri.has_value();
  const bool is_silenced = object != nullptr && is_silent_by_default(*object);
  warn_if(is_hoa, "OSC has no Ambisonics, so an HOA object is left out");
  warn_if(is_locked, "a locked object is left out");
  warn_if(is_outside, "audio outside the stream is left out; --assets says where it is");
  warn_if(is_silenced, "an object that sounds only on certain layouts is left out");
  return !is_hoa && !is_locked && !is_outside && !is_silenced;
}

TrackState TrackFollower::state_of(const EntityHistory& history, const Entity& entity) {
  TrackState state{.is_present = true,
                   .gain = static_cast<float>(adm::linear({motion_of(entity).gain}))};
  const Channel* channel = followed_[history.index].lfe;
  if (const auto* object = std::get_if<Object>(&entity.body)) {
    channel = routed_channel(*object);
    state.motion = motion_on_any_layout(entity);
    const auto* extension = find_extension<ObjectExtension>(entity.extensions);
    const float snap = extension != nullptr ? extension->snap.value_or(1) : 1;
    // Between two loudspeakers the louder gain is at least √½, so below that it always snaps.
    if (snap < std::sqrt(0.5F)) state.snaps = true;
    warn_if(snap < 1 && !state.snaps, "OSC has no snap threshold, so the object is panned");
    warn_if(object->coherent == false, "OSC has no diffuseness, so a diffuse object is coherent");
    warn_if(depends_on_layout(*object),
            "OSC has no rendering exceptions, so an object plays from its position on any layout");
  }
  if (channel != nullptr) {
    state.motion = {channel->azimuth.value, channel->elevation.value};
    warn_if(channel->is_lfe(),
            "OSC has no LFE, so it is sent as an object; route its track to the subwoofer");
  }
  state.motion.gain = 0;

  // The channels of a bed, and the parts of an ADM object, go by the name of their group.
  state.name = history.name;
  if (state.name.empty() && history.parent != nullptr) state.name = history.parent->name;
  if (history.name.empty() && channel != nullptr)
    state.name.append(state.name.empty() ? "" : " ").append(short_name_of(*channel));
  state.name = state.name.empty() ? fmt::format("Object {}", history.id) : printable(state.name);

  for (const std::string_view loss : losses_in(vocabulary_, state)) warn_if(true, loss);
  return state;
}

/// None of this changes the sound until a listener asks for it.
void TrackFollower::warn_of_listening_data(const Entity& entity) {
  const auto* object = std::get_if<Object>(&entity.body);
  const auto* more = find_extension<ObjectExtension>(entity.extensions);
  const auto* program = find_extension<ProgramExtension>(first_frame.extensions);
  warn_if(object != nullptr && object->content_kind, "content kinds are left out");
  warn_if(more != nullptr && (more->interactivity || more->priority || more->dialog_fraction),
          "interactivity, priority and dialogue fractions are left out");
  warn_if(find_extension<EntityExtension>(entity.extensions) != nullptr,
          "an entity's loudness is left out");
  warn_if(program != nullptr &&
              (!program->loudness.empty() || program->target_loudness || program->drc),
          "the programme's loudness and DRC are left out");
  warn_if(has_foreign_extension(entity.extensions) || has_foreign_extension(first_frame.extensions),
          "an unknown extension is left out");
}

void TrackFollower::follow(EntityHistory& history, const Entity& entity, Interval slice,
                           std::span<const std::int32_t> samples) {
  if (slice.begin != slice_.begin) {
    end_slice();
    reach(slice.begin);
  }
  slice_ = slice;
  if (history.index == followed_.size()) start_following(history, entity);
  warn_of_listening_data(entity);
  if (!can_sound(entity, history.is_locked)) return;
  const std::optional<std::size_t> track = followed_[history.index].track;
  if (track) {
    continue_track(*track, state_of(history, entity), samples);
  } else {
    newcomers_.push_back({&history, state_of(history, entity), {samples.begin(), samples.end()}});
  }
}

void TrackFollower::continue_track(std::size_t index, TrackState state,
                                   std::span<const std::int32_t> samples) {
  Track& track = tracks_[index];
  if (track.state.snaps && !state.snaps) state.snaps = false;
  const bool glides = track.state.is_present && track.end == slice_.begin;
  take({index, slice_, glides ? track.state : state, state, samples});
  track.state = std::move(state);
  track.end = slice_.end;
}

std::optional<std::size_t> TrackFollower::free_track() {
  const auto longest_idle = std::min_element(
      tracks_.begin(), tracks_.end(), [](const Track& a, const Track& b) { return a.end < b.end; });
  if (tracks_.size() >= limits_.unshared && longest_idle->end <= slice_.begin) {
    followed_[longest_idle->history].track.reset();
    longest_idle->state.is_present = false;
    return longest_idle - tracks_.begin();
  }
  if (tracks_.size() == limits_.most) return std::nullopt;
  tracks_.emplace_back();
  return tracks_.size() - 1;
}

void TrackFollower::end_slice() {
  for (Newcomer& newcomer : newcomers_) {
    const std::optional<std::size_t> track = free_track();
    warn_if(!track, "an object is left out while every track is busy; --osc-tracks gives more");
    if (!track) continue;
    tracks_[*track].history = newcomer.history->index;
    followed_[newcomer.history->index].track = track;
    std::string line =
        fmt::format("track {}: {} (id {})", *track + 1, newcomer.state.name, newcomer.history->id);
    if (slice_.begin != 0) {
      line += fmt::format(", from {:.3f} s",
                          static_cast<double>(slice_.begin) / first_frame.sample_rate);
    }
    start_track(*track, newcomer.state, line);
    continue_track(*track, std::move(newcomer.state), newcomer.samples);
  }
  newcomers_.clear();
}

void TrackFollower::end_frame() {
  end_slice();
  reach(now());
}

}  // namespace mda::osc
