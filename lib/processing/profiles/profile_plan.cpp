#include "processing/profiles/profile_plan.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "flow/exceptions.hpp"
#include "model/complexity.hpp"
#include "model/locks.hpp"
#include "processing/profiles/fold_down.hpp"
#include "render/object_gains.hpp"

namespace mda {
namespace {

struct Unit {
  std::uint32_t id = 0;
  std::string name;
  Interval span;
  std::size_t cost = 0;
  int priority = 0;
  bool is_dialog = false;
  bool is_bed = false;
  bool has_lfe = false;
  int switches = 0;
  bool is_switch = false;
  bool is_opaque = false;  ///< Locked, or with audio outside the stream: it cannot be rendered.
  bool is_for_some_rooms = false;  ///< An exception silences it in the others.
};

bool is_only_for_named_rooms(const Entity& entity) {
  const auto* object = std::get_if<Object>(&entity.body);
  return object != nullptr && is_silent_by_default(*object);
}

/// Some of its members stand in for others in certain rooms, as those of --match do.
bool holds_stand_ins(const Entity& group) {
  return std::ranges::any_of(members_of(group), is_only_for_named_rooms);
}

/// Of one programme.
class UnitSurvey {
 public:
  void add(const Frame& frame) {
    for (const Slice& slice : frame.slices) {
      most_objects = std::max(most_objects, count_fragments(slice.entities));
      add(slice.entities, {now_, now_ + slice.duration});
      now_ += slice.duration;
    }
  }

  std::vector<Unit> units;
  std::size_t most_objects = 0;
  std::uint32_t highest_id = 0;
  bool has_versions = false;  ///< Some unit plays only in rooms that it names.

 private:
  void add(List<Entity> entities, Interval slice) {
    for (const Entity& entity : entities) {
      highest_id = std::max(highest_id, entity.id);
      if (!is_unit(entity)) {
        add(members_of(entity), slice);
        continue;
      }
      const auto [place, is_new] = places_.try_emplace(entity.id, units.size());
      if (is_new) units.push_back({.id = entity.id, .span = slice});
      Unit& unit = units[place->second];
      unit.span.end = slice.end;
      unit.cost = std::max(unit.cost, count_fragments({&entity, 1}));
      unit.is_bed = std::holds_alternative<Group>(entity.body) && !holds_stand_ins(entity);
      unit.is_switch = std::holds_alternative<Switch>(entity.body);
      if (unit.name.empty()) unit.name = name_of(entity);
      describe(entity, unit);
    }
  }

  void describe(const Entity& root, Unit& unit) {
    int switches = 0;
    bool plays_by_default = false;
    for_each_entity({&root, 1}, [&](const Entity& entity) {
      const auto* extension = find_extension<ObjectExtension>(entity.extensions);
      const auto* object = std::get_if<Object>(&entity.body);
      highest_id = std::max(highest_id, entity.id);
      switches += std::holds_alternative<Switch>(entity.body) ? 1 : 0;
      unit.has_lfe = unit.has_lfe || std::holds_alternative<Lfe>(entity.body);
      unit.is_dialog =
          unit.is_dialog || (object != nullptr && dialog_fraction_of(*object, extension) > 0);
      unit.is_opaque = unit.is_opaque || has_lock(entity) ||
                       (source_of(entity) != nullptr && source_of(entity)->external_uri);
      if (object != nullptr) {
        unit.is_for_some_rooms = unit.is_for_some_rooms || is_silent_somewhere(*object);
        plays_by_default = plays_by_default || !is_silent_by_default(*object);
      }
      if (extension != nullptr)
        unit.priority = std::max<int>(unit.priority, extension->priority.value_or(0));
    });
    unit.switches = std::max(unit.switches, switches);
    has_versions = has_versions || (unit.is_for_some_rooms && !plays_by_default);
  }

  std::map<std::uint32_t, std::size_t> places_;
  std::uint64_t now_ = 0;
};

/// How many objects are taken from each time on. Units that never meet can share a place.
class Occupancy {
 public:
  [[nodiscard]] std::size_t peak(Interval span) const {
    std::size_t most = 0;
    for (auto step = std::prev(counts_.upper_bound(span.begin));
         step != counts_.end() && step->first < span.end; ++step)
      most = std::max(most, step->second);
    return most;
  }

  void add(Interval span, std::size_t count) {
    for (const std::uint64_t time : {span.begin, span.end})
      counts_.emplace(time, std::prev(counts_.upper_bound(time))->second);
    for (auto step = counts_.find(span.begin); step->first < span.end; ++step)
      step->second += count;
  }

 private:
  std::map<std::uint64_t, std::size_t> counts_ = {{0, 0}};
};

std::optional<std::map<std::uint32_t, Fate>> fates_with(const StandardLayout& bed,
                                                        const UnitSurvey& survey, std::size_t limit,
                                                        bool folds_switches) {
  const std::vector<Unit>& units = survey.units;
  const ChannelList channels = bed.channels();
  const bool has_own_lfe = std::any_of(channels.begin(), channels.end(),
                                       [](const Channel* channel) { return channel->is_lfe(); });
  const auto is_foldable = [](const Unit& unit) { return unit.switches == 0 && !unit.is_opaque; };
  const auto cost_of_bed = [&](bool has_lfe) {
    return channels.size() + (has_lfe && !has_own_lfe ? 1 : 0);
  };
  constexpr Interval always{0, for_ever};

  std::map<std::uint32_t, Fate> fates;
  Occupancy taken;
  if (std::any_of(units.begin(), units.end(), is_foldable)) {
    taken.add(always, cost_of_bed(std::any_of(units.begin(), units.end(), [&](const Unit& unit) {
                return is_foldable(unit) && unit.has_lfe;
              })));
  }
  for (const Unit& unit : units) {
    if (is_foldable(unit)) continue;
    const bool folds = folds_switches && unit.is_switch && unit.switches == 1 && !unit.is_opaque &&
                       unit.cost > cost_of_bed(unit.has_lfe);
    fates[unit.id] = folds ? Fate::alternatives : Fate::kept;
    taken.add(unit.span, folds ? cost_of_bed(unit.has_lfe) : unit.cost);
  }
  if (taken.peak(always) > limit) return std::nullopt;
  for (const Unit& unit : units) {
    if (!is_foldable(unit)) continue;
    const bool is_lone_lfe = unit.has_lfe && unit.cost == 1;  // It loses nothing in the bed.
    // The bed holds one room's version. Any that stayed outside it would play on top of that.
    const bool is_version = survey.has_versions && unit.is_for_some_rooms;
    const bool fits = !is_lone_lfe && !is_version && taken.peak(unit.span) + unit.cost <= limit;
    fates[unit.id] = fits ? Fate::kept : Fate::folded;
    if (fits) taken.add(unit.span, unit.cost);
  }
  return fates;
}

std::string names_with(Fate fate, const std::vector<Unit>& units, const ProfilePlan& plan) {
  constexpr std::size_t most_named = 26;
  std::string names;
  std::size_t count = 0;
  for (const Unit& unit : units) {
    if (plan.fates.at(unit.id) != fate || ++count > most_named) continue;
    names += (count > 1 ? ", " : "") +
             (unit.name.empty() ? fmt::format("id {}", unit.id) : shown(unit.name));
  }
  return count > most_named ? fmt::format("{} and {} more", names, count - most_named)
         : count == 0       ? "nothing"
                            : names;
}

ProfilePlan plan_for(UnitSurvey& survey, std::size_t limit, const std::string& name) {
  ProfilePlan plan{.highest_id = survey.highest_id};
  plan.report = fmt::format("its {} already fit the profile's {}",
                            counted(survey.most_objects, "object"), limit);
  if (survey.most_objects <= limit) return plan;

  // Among equals, dialogue stays first and beds last, since they lose least in another bed.
  std::vector<Unit>& units = survey.units;
  std::stable_sort(units.begin(), units.end(), [](const Unit& a, const Unit& b) {
    return std::tuple(a.priority, a.is_dialog, !a.is_bed) >
           std::tuple(b.priority, b.is_dialog, !b.is_bed);
  });
  for (const std::string_view bed : {"7.1.4", "5.1", "stereo", "mono"}) {
    plan.bed = layout_called(bed);
    if (2 * plan.bed->channels().size() > limit) continue;  // At least half is left for objects.
    for (const bool folds_switches : {false, true}) {
      auto fates = fates_with(*plan.bed, survey, limit, folds_switches);
      if (!fates) continue;
      plan.fates = std::move(*fates);
      plan.report = fmt::format("to fit {} into {}: kept {}; rendered into a {} bed: {}",
                                counted(survey.most_objects, "object"), limit,
                                names_with(Fate::kept, units, plan), bed,
                                names_with(Fate::folded, units, plan));
      if (folds_switches)
        plan.report += "; rendered into a bed for each alternative: " +
                       names_with(Fate::alternatives, units, plan);
      plan.report += fmt::format(
          "; on layouts other than {} those play as the bed does, and can be out of place", bed);
      return plan;
    }
  }
  refuse(name, fmt::format("its switches, locked objects and external audio cannot be mixed, and "
                           "with a bed they need more than the profile's {} objects",
                           limit));
}

class ProgramSurveys : public FrameConsumer {
 public:
  void start_program(std::size_t /*index*/, const Frame& /*first*/) override {
    programs.emplace_back();
  }
  void frame(const Frame& frame) override { programs.back().add(frame); }

  std::vector<UnitSurvey> programs;
};

/// Tells, for each programme, how much louder its folded sounds can be on other layouts.
class FoldDownSurvey : public FrameConsumer {
 public:
  explicit FoldDownSurvey(const std::vector<ProfilePlan>& plans)
      : rises(plans.size()), plans_(plans) {}

  void start_program(std::size_t index, const Frame& /*first*/) override {
    index_ = index;
    fold_down_.reset();
    if (plans_.at(index).bed != nullptr) fold_down_.emplace(*plans_[index].bed);
  }

  void frame(const Frame& frame) override {
    if (!fold_down_) return;
    for (const Slice& slice : frame.slices) add(slice.entities, *fold_down_);
    rises[index_] = fold_down_->rises();
  }

  std::vector<std::vector<FoldDown::Rise>> rises;

 private:
  void add(List<Entity> entities, FoldDown& fold_down) const {
    for (const Entity& entity : entities) {
      if (!is_unit(entity)) {
        add(members_of(entity), fold_down);
      } else if (plans_[index_].fates.at(entity.id) != Fate::kept) {
        fold_down.add(entity);
      }
    }
  }

  const std::vector<ProfilePlan>& plans_;
  std::size_t index_ = 0;
  std::optional<FoldDown> fold_down_;
};

void report_rises(const std::vector<FoldDown::Rise>& rises, const std::string& place, Log& log) {
  std::string figures;
  for (const FoldDown::Rise& rise : rises) {
    const long decibels = std::lround(rise.decibels);
    if (decibels == 0) continue;
    figures += fmt::format("{}{} dB {}", figures.empty() ? "" : ", ", decibels, rise.place);
  }
  if (figures.empty()) return;
  log.note(
      fmt::format("{}: sounds that the bed spreads over several channels will add up in "
                  "phase, and be louder by up to {}; to keep an object out of the bed, "
                  "raise its priority or use a larger profile",
                  place, figures));
}

}  // namespace

bool is_unit(const Entity& entity) {
  const auto* group = find_extension<GroupExtension>(entity.extensions);
  return !std::holds_alternative<Group>(entity.body) || has_lock(entity) ||
         holds_stand_ins(entity) || (group != nullptr && group->kind == uri::bed);
}

std::vector<ProfilePlan> plan_profiles(FrameSource& source, std::size_t limit,
                                       const std::string& name, Log& log) {
  ProgramSurveys surveys;
  Log unheard = log.progress_only();
  source.play(surveys, {unheard, Audio::unwanted});
  std::vector<ProfilePlan> plans;
  for (UnitSurvey& survey : surveys.programs) {
    const std::string place = program_place(name, plans.size(), surveys.programs.size());
    plans.push_back(plan_for(survey, limit, place));
    log.note(place + ": " + plans.back().report);
    if (const StandardLayout* bed = plans.back().bed; bed != nullptr && survey.has_versions) {
      log.warn(fmt::format("{}: of its versions for several rooms, only that for {} was kept",
                           place, bed->name));
    }
  }
  const auto folds = [](const ProfilePlan& plan) { return plan.bed != nullptr; };
  if (std::none_of(plans.begin(), plans.end(), folds)) return plans;
  FoldDownSurvey fold_downs(plans);
  source.play(fold_downs, {unheard, Audio::unwanted});
  for (std::size_t i = 0; i < plans.size(); ++i)
    report_rises(fold_downs.rises[i], program_place(name, i, plans.size()), log);
  return plans;
}

}  // namespace mda
