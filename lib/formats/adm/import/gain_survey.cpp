#include "formats/adm/import/gain_survey.hpp"

#include "render/object_gains.hpp"

namespace mda::adm {
namespace {

/// The most that a block's difference can be, judging by that of another. The loudspeakers of a
/// room are at least 15° apart, and an extent can gain a whole ring of virtual sources at a step.
double bound_for(const TimedChannel& timed, std::size_t block, const GainSurvey::Compared& other) {
  constexpr double steepest_by_degree = 0.1;
  constexpr double step_of_extent = 0.1;
  if (!other.block) return unending;
  const Values& values = timed.values(block);
  if (values == timed.values(*other.block)) return other.difference;
  const bool has_extent = values.width != 0 || values.height != 0 || values.position[2] < 1;
  return other.difference + steepest_by_degree * timed.degrees_between(*other.block, block) +
         (has_extent ? step_of_extent : 0);
}

}  // namespace

GainSurvey::GainSurvey(std::shared_ptr<ImportContext> import_context, std::uint32_t sample_rate)
    : import_(std::move(import_context)), sample_rate_(sample_rate) {
  for (const EarLayout& each : import_->layouts)
    differences->push_back({each.layout.name, differences->size() < import_->matched});
}

void GainSurvey::make_entities(Fragments& fragments, std::size_t block) {
  arena_.reset();
  for (const Fragments::Role role : fragments.roles()) {
    fragments.apply(role, {block, 1}, SliceDetail::whole, entities_.emplace_back(fragments.blank()),
                    arena_);
  }
}

void GainSurvey::compare(Fragments& fragments, std::size_t block, std::vector<Compared>& latest) {
  const TimedChannel& timed = fragments.timed;
  if (timed.type() == Type::hoa || fragments.is_lfe()) return;
  entities_.clear();
  latest.resize(differences->size());
  const bool is_cartesian = timed.values(block).is_cartesian;
  for (std::size_t i = 0; i < differences->size(); ++i) {
    const EarLayout& layout = import_->layouts[i];
    GainDifference& worst = (*differences)[i];
    if (layout.is_less_usual && !is_cartesian) continue;
    if (bound_for(timed, block, latest[i]) <= std::max(worst.worst, 1e-6)) continue;
    if (entities_.empty()) make_entities(fragments, block);
    const double difference = difference_on(layout, fragments.ear_gains(block, i));
    latest[i] = {block, difference};
    if (difference <= std::max(worst.worst, 1e-6)) continue;
    worst.worst = difference;
    worst.channel = timed.item.channel->id;
    worst.seconds = timed.times(block).target / sample_rate_;
  }
}

double GainSurvey::difference_on(const EarLayout& layout, const ear::SplitGains& wanted) const {
  const std::size_t lanes = layout.room.routing.lane_count();
  VbapGains direct{};
  VbapGains diffuse{};
  for (const Entity& entity : entities_) {
    const auto& object = std::get<Object>(entity.body);
    const auto* extension = find_extension<ObjectExtension>(entity.extensions);
    const VbapGains gains =
        vbap_gains(object, extension != nullptr ? extension->snap : std::nullopt, layout);
    const float level = amplitude_of(object.source.gain.value_or(Decibels{}));
    VbapGains& bus = object.coherent == false ? diffuse : direct;
    for (std::size_t lane = 0; lane < gains.size(); ++lane) bus[lane] += level * gains[lane];
  }
  double difference = 0;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    difference = std::max(difference, std::max(std::abs(direct[lane] - wanted.direct[lane]),
                                               std::abs(diffuse[lane] - wanted.diffuse[lane])));
  }
  return difference;
}

}  // namespace mda::adm
