#include "flow/timeline/frame_maker.hpp"

#include <algorithm>

#include "model/edit.hpp"

namespace mda {
namespace {

/// Parts mostly share their cuts, so the list stays short.
void add_in_order(std::uint64_t time, std::vector<std::uint64_t>& times) {
  const auto place = std::lower_bound(times.begin(), times.end(), time);
  if (place == times.end() || *place != time) times.insert(place, time);
}

}  // namespace

FrameMaker::FrameMaker(const Timeline& timeline, std::uint16_t slice_size, const Pass& pass,
                       const TakeReader& takes)
    : timeline_(timeline), slice_size_(slice_size), pass_(pass), parts_(timeline.parts, takes) {}

void FrameMaker::make(FrameInHand& hand) {
  hand_ = &hand;
  hand.arena.reset();
  hand.assets.clear();
  hand.slices.clear();
  asset_ids_.clear();
  names_.clear();
  parts_.move_to(hand.span);
  divide_frame();
  for (const Piece& piece : pieces_) {
    const bool is_as_before = pass_.is_outline && !piece.follows_cut;
    const List<Entity> entities =
        is_as_before ? hand.slices.back().entities : entities_in(parts_, piece.span);
    hand.slices.push_back({static_cast<std::uint16_t>(piece.span.length()), entities});
    if (hand.arena.exhausted())
      refuse(timeline_.name,
             "a frame's metadata is over the limit of 256 MiB; use a larger --slice-size");
  }
  hand.frame = {*timeline_.program_uri,
                timeline_.pcm.sample_rate,
                timeline_.first_offset + hand.span.begin,
                static_cast<std::uint16_t>(hand.span.length()),
                timeline_.extensions,
                hand.assets,
                hand.slices};
}

/// A frame's gains ramp from those of the frame before, so that one must be whole too.
SliceDetail FrameMaker::detail_for(const Part& part) const {
  if (pass_.is_outline) return SliceDetail::outline;
  if (!timeline_.spares_silence) return SliceDetail::whole;
  if (pass_.audio == Audio::unwanted || !part.track) return SliceDetail::unheard;
  const bool is_heard = !hand_->audio.samples(*part.track).empty() ||
                        hand_->sounds_next[part.track->take][part.track->channel];
  return is_heard ? SliceDetail::whole : SliceDetail::unheard;
}

void FrameMaker::add_cuts(const PartCursor& cursor) {
  for (PartCursor::Entry* entry : cursor.present()) {
    const Part& part = *entry->part;
    const Interval present = overlap(cursor.span_of(*entry), hand_->span);
    if (present.is_empty()) continue;
    entry->in_frame = {.span = present, .detail = detail_for(part)};
    own_cuts_.times = {present.begin, present.end};
    own_cuts_.movements.clear();
    for (const auto& animation : part.animations) animation->add_cuts(present, own_cuts_);
    if (part.heard)
      own_cuts_.times.insert(own_cuts_.times.end(), {part.heard->begin, part.heard->end});
    for (const std::uint64_t time : own_cuts_.times) {
      if (time >= present.begin && time <= present.end) add_in_order(time, cuts_.times);
    }
    const bool is_silent =
        entry->in_frame.detail == SliceDetail::unheard && pass_.audio == Audio::wanted;
    if (is_silent) own_cuts_.movements.clear();
    for (const Interval& movement : own_cuts_.movements)
      cuts_.movements.push_back(overlap(movement, present));
    if (entry->members != nullptr) add_cuts(*entry->members);
  }
}

void FrameMaker::divide_frame() {
  cuts_.times = {hand_->span.begin, hand_->span.end};
  cuts_.movements.clear();
  add_cuts(parts_);
  const std::vector<std::uint64_t>& times = cuts_.times;
  pieces_.clear();
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    const std::uint64_t length = times[i + 1] - times[i];
    const bool is_moving =
        length > slice_size_ &&
        std::any_of(cuts_.movements.begin(), cuts_.movements.end(), [&](Interval movement) {
          return movement.begin < times[i + 1] && movement.end > times[i];
        });
    const std::uint64_t count = is_moving ? (length + slice_size_ - 1) / slice_size_ : 1;
    for (std::uint64_t k = 0; k < count; ++k) {
      pieces_.push_back(
          {{times[i] + length * k / count, times[i] + length * (k + 1) / count}, k == 0});
    }
  }
}

List<Entity> FrameMaker::entities_in(const PartCursor& cursor, Interval slice) {
  const auto is_present = [&](const PartCursor::Entry* entry) {
    return entry->in_frame.span.holds(slice.begin);
  };
  const std::size_t most =
      std::count_if(cursor.present().begin(), cursor.present().end(), is_present);
  Entity* entities = most != 0 ? hand_->arena.storage<Entity>(most) : nullptr;
  if (entities == nullptr) return {};
  std::size_t count = 0;
  for (PartCursor::Entry* entry : cursor.present()) {
    if (!is_present(entry)) continue;
    Entity* entity = std::construct_at(&entities[count], entry->part->entity);
    if (place(*entry, slice, *entity)) ++count;
  }
  return {entities, count};
}

bool FrameMaker::place(PartCursor::Entry& entry, Interval slice, Entity& entity) {
  const Part& part = *entry.part;
  PartCursor::InFrame& known = entry.in_frame;
  for (const auto& animation : part.animations) {
    if (!animation->apply(slice, known.detail, entity, hand_->arena)) return false;
  }
  if (Source* source = editable_source(entity); source == nullptr) {
    set_members(entity, entities_in(*entry.members, slice));
    if (members_of(entity).empty()) return false;
  } else if (!source->external_uri) {
    const bool is_heard = !part.heard || part.heard->holds(slice.begin);
    if (is_heard && !known.asset) known.asset = asset_for(part.track);
    source->asset = is_heard ? *known.asset : asset_for(std::nullopt);
    if (slice.begin != hand_->span.begin)
      source->offset = static_cast<std::uint16_t>(slice.begin - hand_->span.begin);
  }
  const std::string_view name = pass_.is_outline ? "" : name_of(entity);
  if (name.empty()) return true;
  // A name is written once a frame.
  if (known.written_name == nullptr) known.written_name = &names_[entity.id];
  if (*known.written_name == name)
    entity.extensions = without_extension<NameExtension>(entity.extensions, hand_->arena);
  *known.written_name = name;
  return true;
}

std::uint16_t FrameMaker::asset_for(const std::optional<Track>& track) {
  const auto key = track ? std::pair{track->take, track->channel} : std::pair{SIZE_MAX, SIZE_MAX};
  const auto [found, is_new] =
      asset_ids_.try_emplace(key, static_cast<std::uint16_t>(hand_->assets.size() + 1));
  if (is_new) {
    const std::span<const std::int32_t> samples =
        track ? hand_->audio.samples(*track) : std::span<const std::int32_t>{};
    hand_->assets.push_back({found->second, timeline_.pcm.encoding,
                             samples.first(std::min(samples.size(), hand_->span.length()))});
  }
  return found->second;
}

}  // namespace mda
