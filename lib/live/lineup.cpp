#include "live/lineup.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "codec/rules.hpp"
#include "live/rules.hpp"
#include "model/complexity.hpp"
#include "model/copy.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// The ids that can come and go within one frame, beyond a slice's worth.
constexpr std::size_t spare_ids = 1024;

/// Marks an entry of the draft that has been removed.
constexpr std::uint64_t removed = 0;

/// The trees are the encoder's own copies, so it may change them in place.
Entity* find_entity(const Entity& tree, std::uint32_t id) {
  Entity* found = nullptr;
  for_each_entity({&tree, 1}, [&](const Entity& entity) {
    if (entity.id == id) found = const_cast<Entity*>(&entity);
  });
  return found;
}

}  // namespace

Lineup::Lineup(const LiveSettings& settings, const Budget& budget, Trial& trial, Ramps& ramps,
               Reporter& reporter)
    : settings_(settings),
      budget_(budget),
      trial_(trial),
      ramps_(ramps),
      reporter_(reporter),
      holders_(settings.limits.entities_per_slice),
      seen_(settings.limits.entities_per_slice),
      draft_places_(2 * std::size_t{settings.limits.entities_per_slice}),
      largest_(settings.limits.entities_per_slice),
      types_(6 * std::size_t{settings.limits.entities_per_slice} + 2 * spare_ids),
      is_channel_used_(settings.channels) {
  entries_.reserve(draft_places_.room());
  draft_.reserve(draft_places_.room());
}

bool Lineup::admits_alone(const Change& change) noexcept {
  const Entry entry{change.entity, change.cost};
  const std::optional<Fault> fault = fault_in({&entry, 1});
  if (fault) report({fault->rule, fault->entity.value_or(change.entity.id), fault->value});
  return !fault;
}

bool Lineup::still_fits() noexcept {
  const std::optional<Fault> fault = fault_in(entries_);
  if (fault) report(*fault);
  return !fault;
}

const Lineup::Entry* Lineup::holder_of(std::uint32_t id) noexcept {
  const std::size_t* index = holders_.find(id);
  return index != nullptr ? &entries_[*index] : nullptr;
}

std::size_t Lineup::slices_that_fit(std::span<const Change> changes) noexcept {
  // At worst every id is there at once, each in its largest form.
  Cost total;
  largest_.clear();
  const auto count = [&](const Entity& entity, const Cost& cost) {
    Cost untracked;
    Cost* tracked = largest_.find_or_add(entity.id);
    Cost& largest = tracked != nullptr ? *tracked : untracked;
    const Cost larger{std::max(largest.bytes, cost.bytes), std::max(largest.memory, cost.memory)};
    total += {larger.bytes - largest.bytes, larger.memory - largest.memory};
    largest = larger;
    use_channels(entity);
  };
  for (const Entry& entry : entries_) count(entry.entity, entry.cost);
  for (const Change& change : changes) {
    if (change.has_entity()) count(change.entity, change.cost);
  }
  return std::max<std::size_t>(budget_.slices(total, count_and_clear_channels()), 1);
}

void Lineup::begin_frame() noexcept {
  // As in the validator, the types of old ids are forgotten when there are too many.
  if (types_.room() >= 2 * std::size_t{settings_.limits.entities_per_slice} + spare_ids) return;
  types_.clear();
  static_cast<void>(fault_in(entries_));
  commit();
}

void Lineup::apply(std::span<Change> changes, std::uint64_t now) noexcept {
  now_ = now;
  const auto has_left = [now](const Entry& entry) {
    return entry.leaves_at && *entry.leaves_at <= now;
  };
  if (std::erase_if(entries_, has_left) != 0) {
    static_cast<void>(fault_in(entries_));
    commit();
  }
  if (changes.empty()) return;
  if (try_together(changes)) apply_one_by_one(changes);
  for (const Change& change : changes) {
    if (!change.is_top_level()) apply_to_member(change);
  }
}

void Lineup::apply_one_by_one(std::span<Change> changes) {
  for (std::size_t i = 0; i < changes.size(); ++i)
    static_cast<void>(try_together(changes.subspan(i, 1)));

  // A later one may have made room for one that failed, or have overtaken it.
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Change& change = changes[i];
    if (!change.is_top_level() || change.is_applied) continue;
    const std::span<Change> later = changes.subspan(i + 1);
    const bool is_overtaken = std::any_of(later.begin(), later.end(), [&](const Change& other) {
      return other.is_applied && other.entity.id == change.entity.id;
    });
    if (is_overtaken) continue;
    if (const std::optional<Fault> fault = try_together(changes.subspan(i, 1))) drop(change, fault);
  }
}

std::optional<Lineup::Fault> Lineup::try_together(std::span<Change> changes) {
  draft_.assign(entries_.begin(), entries_.end());
  draft_places_.clear();
  for (std::size_t i = 0; i < draft_.size(); ++i)
    *draft_places_.find_or_add(draft_[i].entity.id) = i;
  for (const Change& change : changes) {
    if (!change.is_top_level()) continue;
    if (const std::optional<Fault> fault = draft(change)) return fault;
  }
  std::erase_if(draft_, [](const Entry& entry) { return entry.order == removed; });
  if (const std::optional<Fault> fault = fault_in(draft_)) return fault;

  std::swap(entries_, draft_);
  commit();
  for (Change& change : changes) {
    if (!change.is_top_level()) continue;
    change.is_applied = true;
    const Entry* entry = holder_of(change.entity.id);
    const bool is_cut = change.kind == Change::Kind::remove && !change.ramp;
    if (entry != nullptr && entry->entity.id == change.entity.id && !is_cut)
      ramps_.request(change, change.has_entity() ? change.entity : entry->entity);
  }
  return std::nullopt;
}

std::optional<Lineup::Fault> Lineup::draft(const Change& change) {
  const std::uint32_t id = change.entity.id;
  std::optional<std::size_t>* place = draft_places_.find_or_add(id);
  if (place == nullptr) return Fault{&rule::entities, id, settings_.limits.entities_per_slice};
  if (change.kind == Change::Kind::set) {
    if (!*place) {
      *place = draft_.size();
      draft_.emplace_back();
    }
    draft_[**place] = {change.entity, change.cost, change.time, change.order};
    return std::nullopt;
  }
  if (!*place || draft_[**place].order == removed) {
    const Entry* holder = holder_of(id);
    const bool is_member = holder != nullptr && holder->entity.id != id;
    return Fault{is_member ? &rule::id_of_member : &rule::id_unknown, id};
  }
  if (change.ramp) {
    draft_[**place].leaves_at = now_ + *change.ramp;
  } else {
    draft_[**place].order = removed;
  }
  return std::nullopt;
}

void Lineup::apply_to_member(const Change& change) {
  const std::uint32_t id = change.entity.id;
  const std::size_t* index = holders_.find(id);
  if (index == nullptr) return drop(change, Fault{&rule::id_unknown, id});
  Entry& holder = entries_[*index];
  const bool is_overtaken =
      std::tie(holder.time, holder.order) > std::tie(change.time, change.order);
  if (is_overtaken) return;
  Entity& entity = *find_entity(holder.entity, id);
  if (change.kind == Change::Kind::set_gain) {
    for_each_entity({&entity, 1}, [&](const Entity& each) {
      if (Source* source = editable_source(const_cast<Entity&>(each))) source->gain = change.gain;
    });
  } else if (&entity == &holder.entity) {
    return drop(change, Fault{&rule::id_not_member, id});
  } else if (!replace_member(holder, entity, change)) {
    return;
  }
  ramps_.request(change, entity);
}

bool Lineup::replace_member(Entry& holder, Entity& member, const Change& change) {
  const Entity old_member = member;
  const Cost old_cost = holder.cost;
  member = change.entity;
  const std::optional<Cost> cost = trial_.of_entity(holder.entity);
  holder.cost = cost.value_or(old_cost);
  const std::optional<Fault> fault = cost ? fault_in(entries_) : std::nullopt;
  if (cost && !fault) {
    commit();
    return true;
  }
  member = old_member;
  holder.cost = old_cost;
  drop(change, fault);
  return false;
}

std::optional<Lineup::Fault> Lineup::fault_in(std::span<const Entry> entries) {
  const Limits& limits = settings_.limits;
  std::optional<Fault> fault;
  std::size_t new_ids = 0;
  std::size_t fragments = 0;
  Cost cost;
  seen_.clear();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entity& top = entries[i].entity;
    for_each_entity({&top, 1}, [&](const Entity& entity) {
      const std::size_t* type = types_.find(entity.id);
      new_ids += type == nullptr ? 1 : 0;
      if (type != nullptr && *type != entity.body.index()) {
        fault = {&rule::id_type, entity.id};
      } else if (seen_.find(entity.id) != nullptr) {
        fault = {&rule::id_repeated, entity.id};
      } else if (std::size_t* holder = seen_.find_or_add(entity.id)) {
        *holder = i;
      } else {
        fault = {&rule::entities, {}, limits.entities_per_slice};
      }
    });
    use_channels(top);
    fragments += count_fragments({&top, 1});
    cost += entries[i].cost;
  }
  const std::size_t channels = count_and_clear_channels();
  if (fault) return fault;
  if (new_ids > types_.room()) return Fault{&rule::too_many_new_ids};
  if (const auto limit = object_limit(settings_.profile); limit && fragments > *limit)
    return Fault{&rule::profile_objects, {}, fragments};
  if (budget_.slices_by_bytes(cost, channels) == 0)
    return Fault{&rule::frame_bytes, {}, limits.frame_bytes};
  if (budget_.slices_by_memory(cost, channels) == 0)
    return Fault{&rule::metadata_bytes, {}, limits.metadata_bytes};
  return std::nullopt;
}

/// `entries_` must be what was last judged.
void Lineup::commit() {
  std::swap(holders_, seen_);
  for (const Entry& entry : entries_) {
    for_each_entity({&entry.entity, 1}, [this](const Entity& entity) {
      if (std::size_t* type = types_.find_or_add(entity.id)) *type = entity.body.index();
    });
  }
}

void Lineup::use_channels(const Entity& entity) {
  for_each_entity({&entity, 1}, [this](const Entity& each) {
    const Source* source = source_of(each);
    if (source != nullptr && !source->external_uri) is_channel_used_[source->asset] = true;
  });
}

std::size_t Lineup::count_and_clear_channels() {
  const auto count = std::count(is_channel_used_.begin(), is_channel_used_.end(), true);
  std::fill(is_channel_used_.begin(), is_channel_used_.end(), false);
  return static_cast<std::size_t>(count);
}

void Lineup::report(const Fault& fault) {
  reporter_.begin_frame(std::nullopt, 0);
  reporter_.move_to(0, fault.entity);
  reporter_.report(*fault.rule, {{}, fault.value});
}

void Lineup::drop(const Change& change, const std::optional<Fault>& fault) {
  if (fault) report({fault->rule, fault->entity.value_or(change.entity.id), fault->value});
  report({&rule::change_dropped, change.entity.id, change.time});
}

void Lineup::move_to(Arena& arena) noexcept {
  for (Entry& entry : entries_) entry.entity = deep_copy(entry.entity, arena);
}

}  // namespace mda
