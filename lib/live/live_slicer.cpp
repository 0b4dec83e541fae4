#include "live/live_slicer.hpp"

#include <algorithm>
#include <stdexcept>

#include "codec/rules.hpp"
#include "live/rules.hpp"
#include "model/complexity.hpp"
#include "model/copy.hpp"
#include "model/edit.hpp"
#include "model/samples.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

// Changes far ahead may fill Limits::metadata_bytes. There is more for those due within a second,
// and more again for those due at once, so a burst of the first kind never blocks an operator.
constexpr std::size_t far_quarters = 4;
constexpr std::size_t soon_quarters = 5;
constexpr std::size_t imminent_quarters = 6;
constexpr std::size_t bytes_per_change = 160;

std::size_t store_size(const Limits& limits, std::size_t quarters = imminent_quarters) {
  return std::min(limits.metadata_bytes / 4, SIZE_MAX / 64) * quarters;
}

Arena make_store(const Limits& limits) {
  return limits.preallocate ? Arena(store_size(limits), true) : Arena();
}

std::optional<Complexity> declared_complexity(List<Extension> extensions) {
  const auto* program = find_extension<ProgramExtension>(extensions);
  return program != nullptr ? program->complexity : std::nullopt;
}

std::size_t count_due(std::span<const Change> changes, std::uint64_t time) {
  const auto is_due = [time](const Change& change) { return change.time <= time; };
  return static_cast<std::size_t>(std::partition_point(changes.begin(), changes.end(), is_due) -
                                  changes.begin());
}

}  // namespace

LiveSlicer::LiveSlicer(const LiveSettings& settings, std::size_t longest_frame, Reporter& reporter)
    : settings_(settings),
      longest_frame_(longest_frame),
      reporter_(reporter),
      budget_(settings.limits, longest_frame * pcm::bytes_per_sample(width_of(settings.encoding))),
      trial_(settings, reporter),
      schedule_(store_size(settings.limits) / bytes_per_change, settings.limits),
      ramps_(settings.limits, usual_ramp(settings)),
      lineup_(settings, budget_, trial_, ramps_, reporter),
      stores_{make_store(settings.limits), make_store(settings.limits)},
      scratch_(settings.limits.metadata_bytes, settings.limits.preallocate),
      named_(4 * std::size_t{settings.limits.entities_per_slice}),
      is_channel_used_(settings.channels) {
  slices_.reserve(longest_frame);
  const std::optional<Cost> header = trial_.of_header({});
  const std::optional<Cost> object = header ? trial_.of_entity({}) : std::nullopt;
  budget_.header = header.value_or(Cost{});
  if (!object || budget_.slices(*object, 1) == 0) {
    throw std::invalid_argument(
        "Limits::frame_bytes or Limits::metadata_bytes is too small for a frame with one object");
  }
}

bool LiveSlicer::add(Change change, std::uint64_t now) noexcept {
  if (change.has_entity()) {
    const std::optional<Cost> cost = change.kind == Change::Kind::set
                                         ? trial_.of_entity(change.entity)
                                         : trial_.of_member(change.entity);
    if (!cost) return false;
    change.cost = *cost;
    if (!lineup_.admits_alone(change)) return false;
  }
  if (change.kind == Change::Kind::set_gain && !GainCode::nearest(change.gain))
    return report(rule::out_of_range, change.entity.id, change.gain.value);
  if (change.kind != Change::Kind::set && !has_subject(change, now)) return false;

  if (!make_room(trial_.size_of_copy(change.entity), 1, change.time - now))
    return report(rule::schedule_full, change.entity.id, settings_.limits.metadata_bytes);
  change.entity = deep_copy(change.entity, stores_[store_]);
  if (!stores_[store_].exhausted() && schedule_.add(change)) return true;
  return report(rule::schedule_full, change.entity.id, settings_.limits.metadata_bytes);
}

bool LiveSlicer::has_subject(const Change& change, std::uint64_t now) {
  const std::uint32_t id = change.entity.id;
  const Lineup::Entry* holder = lineup_.holder_of(id);
  const bool is_removal = change.kind == Change::Kind::remove;
  if (holder != nullptr && (!is_removal || holder->entity.id == id)) return true;
  if (schedule_.brings(id, change.time, is_removal)) return true;
  if (change.time == now) {
    const bool is_member = holder != nullptr || schedule_.brings(id, change.time, false);
    return report(is_member ? rule::id_of_member : rule::id_unknown, id);
  }
  report(rule::id_not_yet_known, id);  // A later call may still bring it in time.
  return true;
}

bool LiveSlicer::set_extensions(List<Extension> extensions) noexcept {
  const std::optional<Cost> header = trial_.of_header(extensions);
  if (!header) return false;
  if (!make_room(trial_.size_of_copy(extensions), 0, 0))
    return report(rule::schedule_full, {}, settings_.limits.metadata_bytes);
  const List<Extension> copy = deep_copy(extensions, stores_[store_]);
  has_garbage_ = true;
  if (stores_[store_].exhausted())
    return report(rule::schedule_full, {}, settings_.limits.metadata_bytes);

  const Cost old_header = budget_.header;
  budget_.header = *header;
  if (!lineup_.still_fits()) {
    budget_.header = old_header;
    return false;
  }
  extensions_ = copy;
  return true;
}

bool LiveSlicer::make_room(std::size_t bytes, std::size_t changes, std::uint64_t samples_ahead) {
  const std::size_t quarters = samples_ahead <= longest_frame_          ? imminent_quarters
                               : samples_ahead <= settings_.sample_rate ? soon_quarters
                                                                        : far_quarters;
  const std::size_t limit = store_size(settings_.limits, quarters);
  constexpr std::size_t small_store = 1 << 16;
  const std::size_t used = stores_[store_].used();
  const bool has_doubled = used > 2 * stored_after_compacting_ + small_store;
  if ((has_garbage_ && (has_doubled || used + bytes > limit)) || stores_[store_].exhausted())
    compact();
  return stores_[store_].used() + bytes <= limit &&
         (changes == 0 || schedule_.size() + changes <= limit / bytes_per_change);
}

void LiveSlicer::compact() {
  store_ = 1 - store_;
  Arena& store = stores_[store_];
  store.reset();
  extensions_ = deep_copy(extensions_, store);
  lineup_.move_to(store);
  schedule_.move_to(store);
  stored_after_compacting_ = store.used();
  has_garbage_ = false;
}

bool LiveSlicer::report(const Rule& rule, std::optional<std::uint32_t> id,
                        std::optional<double> value) {
  reporter_.begin_frame(std::nullopt, 0);
  reporter_.move_to(0, id);
  reporter_.report(rule, {{}, value});
  return false;
}

bool LiveSlicer::fill(Frame& frame, std::uint64_t begin) noexcept {
  scratch_.reset();
  slices_.clear();
  named_.clear();
  std::fill(is_channel_used_.begin(), is_channel_used_.end(), false);
  is_broadcast_ = is_thinned_ = false;
  lineup_.begin_frame();

  // Those at the very end belong to the next frame, but show whether one before them is a jump.
  const std::uint64_t end = begin + frame.duration;
  std::span<Change> waiting = schedule_.take_due(end);
  has_garbage_ = has_garbage_ || !waiting.empty();
  const std::uint8_t shortest =
      declared_complexity(extensions_).value_or(Complexity{}).min_fragment_length.value_or(1);
  const SliceGrid grid{begin, end, settings_.slices_per_frame, std::max<std::uint64_t>(shortest, 1),
                       lineup_.slices_that_fit(waiting)};

  for (std::uint64_t start = begin; start < end;) {
    const std::span<Change> due = waiting.first(count_due(waiting, start));
    waiting = waiting.subspan(due.size());
    const bool is_rerouted =
        std::any_of(due.begin(), due.end(), [this](const Change& c) { return ramps_.reroutes(c); });
    lineup_.apply(due, start);

    std::uint64_t wanted = waiting.empty() ? end : waiting.front().time;
    ramps_.begin_slice(start);
    for (const Lineup::Entry& entry : lineup_.entries())
      wanted = std::min(wanted, ramps_.aim(entry.entity, entry.leaves_at));
    if (is_rerouted) wanted = std::max(wanted, start + Ramps::long_slice);

    const std::uint64_t stop = choose_end(grid, start, wanted, waiting);
    slices_.push_back({static_cast<std::uint16_t>(stop - start),
                       slice_entities(static_cast<std::uint16_t>(start - begin), stop)});
    start = stop;
  }
  schedule_.put_back(waiting.size());

  if (is_thinned_ && !was_thinned_) report(rule::slices_thinned, {}, grid.most);
  was_thinned_ = is_thinned_;
  frame.slices = slices_;
  frame.extensions = frame_extensions();
  if (!scratch_.exhausted()) return true;
  return report(rule::metadata_bytes, {}, settings_.limits.metadata_bytes);
}

std::uint64_t LiveSlicer::choose_end(const SliceGrid& grid, std::uint64_t start,
                                     std::uint64_t wanted, std::span<const Change> waiting) {
  const std::uint64_t earliest = grid.earliest_end(slices_.size() + 1);
  is_thinned_ = is_thinned_ || grid.end_of_slice(start, wanted) < earliest;
  const std::uint64_t stop = grid.end_of_slice(start, std::max(wanted, earliest));
  if (grid.end - stop >= Ramps::long_slice) return stop;
  // What is left of the frame is too short for a change of loudspeakers, so that waits.
  const std::span<const Change> next = waiting.first(count_due(waiting, stop));
  const bool is_rerouted =
      std::any_of(next.begin(), next.end(), [this](const Change& c) { return ramps_.reroutes(c); });
  return is_rerouted ? grid.end : stop;
}

List<Entity> LiveSlicer::slice_entities(std::uint16_t offset, std::uint64_t slice_end) {
  const std::span<const Lineup::Entry> entries = lineup_.entries();
  const std::span<Entity> entities = scratch_.make_array<Entity>(entries.size());
  const auto place_each = [&](Entity& entity) { place(entity, offset, slice_end); };
  for (std::size_t i = 0; i < entities.size(); ++i) {
    entities[i] = entries[i].entity;
    place_each(entities[i]);
    set_members(entities[i], edited(members_of(entities[i]), scratch_, place_each));
  }
  return entities;
}

void LiveSlicer::place(Entity& entity, std::uint16_t offset, std::uint64_t slice_end) {
  is_broadcast_ = is_broadcast_ || is_broadcast_element(entity);
  if (Source* source = editable_source(entity)) {
    ramps_.apply(entity, slice_end);
    if (!source->external_uri) {
      source->offset = offset != 0 ? std::optional(offset) : std::nullopt;
      is_channel_used_[source->asset] = true;
    }
  }
  bool* was_named = name_of(entity).empty() ? nullptr : named_.find_or_add(entity.id);
  if (was_named == nullptr) return;
  if (*was_named) entity.extensions = without_extension<NameExtension>(entity.extensions, scratch_);
  *was_named = true;
}

List<Extension> LiveSlicer::frame_extensions() {
  const std::optional<Complexity> declared = declared_complexity(extensions_);
  if (!declared) return is_broadcast_ ? with_program_extension(extensions_, scratch_) : extensions_;

  MeasuredComplexity measured;
  for (const Slice& slice : slices_) measured.add(slice);
  const Complexity found = measured.declaration();
  const bool has_more_objects =
      declared->max_objects && measured.max_objects > *declared->max_objects;
  const bool has_hoa = declared->has_hoa == false && measured.has_hoa;
  const bool is_shorter = declared->min_fragment_length > found.min_fragment_length;
  const bool is_corrected = has_more_objects || has_hoa || is_shorter;
  if (is_corrected && !was_corrected_) report(rule::complexity_raised, {});
  was_corrected_ = is_corrected;
  if (!is_corrected) return extensions_;

  ProgramExtension program = *find_extension<ProgramExtension>(extensions_);
  if (has_more_objects) program.complexity->max_objects = found.max_objects;
  if (has_hoa) program.complexity->has_hoa = true;
  if (is_shorter) program.complexity->min_fragment_length = found.min_fragment_length;
  return with_extension(extensions_, program, scratch_);
}

}  // namespace mda
