#include "formats/adm/import/losses.hpp"

#include "render/object_gains.hpp"

namespace mda::adm {

LossSurvey::LossSurvey(const ImportContext& import_context, std::uint32_t sample_rate,
                       Losses& report)
    : layouts_(import_context.layouts), sample_rate_(sample_rate), report_(report) {
  for (const EarLayout& each : layouts_)
    differences_.push_back({each.layout.name, differences_.size() < import_context.matched});
}

void LossSurvey::add(Fragments& fragments, Interval span) {
  const TimedChannel& timed = fragments.timed;
  if (!timed.item.track || span.begin >= span.end) return;
  const std::size_t first = timed.block_at(span.begin);
  const std::size_t last = timed.block_at(span.end - 1);
  for (std::size_t block = first; block <= last; ++block) {
    count_losses(fragments, block);
    if (timed.type() == Type::hoa) continue;
    if (block != first && timed.values(block) == timed.values(block - 1)) continue;
    fragments.is_lfe() ? compare_lfe(fragments, block) : compare(fragments, block);
  }
}

std::vector<GainDifference> LossSurvey::differences() const {
  std::vector<GainDifference> measured;
  for (std::size_t i = 0; i < layouts_.size(); ++i) {
    if (has_cartesian_ || !layouts_[i].is_less_usual) measured.push_back(differences_[i]);
  }
  return measured;
}

void LossSurvey::count_losses(const Fragments& fragments, std::size_t block) {
  const TimedChannel& timed = fragments.timed;
  const Details& details = timed.details(block);
  const bool is_cartesian = timed.values(block).is_cartesian;
  const bool is_corrected = is_cartesian && !fragments.interactivity;
  const auto unmatched = [this, is_corrected](std::string_view what) {
    report_.add(fmt::format("{} has no equivalent, except on {}the layouts of --match", what,
                            is_corrected ? "stereo, 5.1, 7.1.4 and " : ""));
  };
  if (timed.gain(block) < 0) report_.add("a negative gain lost its sign");
  if (std::abs(timed.gain(block)) > linear({25.125F})) report_.add("a gain was held to +25 dB");
  if (details.edge_lock != ear::EdgeLock{}) unmatched("screenEdgeLock");
  if (timed.type() == Type::hoa && details.screen_ref) report_.add("screenRef was ignored for HOA");
  if (details.min != decltype(details.min){} || details.max != decltype(details.max){})
    unmatched("a position's bound");
  if (timed.type() != Type::objects) return;
  if (details.screen_ref) unmatched("screenRef");
  if (!details.zones.empty()) unmatched("zoneExclusion");
  if (details.divergence.value != 0)
    report_.add("objectDivergence became the nearest MDA divergence");
  const ear::ObjectParameters object = timed.object(block);
  if (object.lock_distance && !can_snap(object)) unmatched("channelLock on an object with a size");
  if (is_cartesian && !is_corrected)
    report_.add("an interactive object takes no exceptions, so its place in the room is only near");
  if (is_cartesian) return;
  if (object.size.height > object.size.width + 1) unmatched("a height above the width");
  if (std::get<ear::Polar>(object.place).distance > 2) report_.add("a distance was held to 2");
}

void LossSurvey::compare_lfe(Fragments& fragments, std::size_t block) {
  for (std::size_t i = 0; i < layouts_.size() && differences_[i].is_matched; ++i) {
    const ear::Gains& gains = fragments.ear_gains(block, i).direct;
    const double level = *std::max_element(gains.begin(), gains.end());
    if (level != 0 && std::abs(level - fragments.timed.gain(block)) > 0.02)
      report_.add("an LFE takes no exceptions, so its level is not matched on " +
                  differences_[i].layout);
  }
}

void LossSurvey::compare(Fragments& fragments, std::size_t block) {
  arena_.reset();
  entities_.clear();
  for (const Fragments::Role role : fragments.roles())
    fragments.apply(role, block, 1, entities_.emplace_back(fragments.blank()), arena_);
  const bool is_cartesian = fragments.timed.values(block).is_cartesian;
  has_cartesian_ = has_cartesian_ || is_cartesian;
  for (std::size_t i = 0; i < layouts_.size(); ++i) {
    if (layouts_[i].is_less_usual && !is_cartesian) continue;
    const std::size_t lanes = layouts_[i].room.routing.lane_count();
    ear::SplitGains heard;
    for (const Entity& entity : entities_) {
      const auto& object = std::get<Object>(entity.body);
      const auto* extension = find_extension<ObjectExtension>(entity.extensions);
      const ear::Gains gains =
          vbap_gains(object, extension != nullptr ? extension->snap : std::nullopt, layouts_[i]);
      const double level = amplitude_of(object.source.gain.value_or(Decibels{}));
      ear::Gains& bus = object.coherent == false ? heard.diffuse : heard.direct;
      for (std::size_t lane = 0; lane < lanes; ++lane) bus[lane] += level * gains[lane];
    }
    const ear::SplitGains& wanted = fragments.ear_gains(block, i);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double difference = std::max(std::abs(heard.direct[lane] - wanted.direct[lane]),
                                         std::abs(heard.diffuse[lane] - wanted.diffuse[lane]));
      if (difference <= std::max(differences_[i].worst, 1e-6)) continue;
      differences_[i].worst = difference;
      differences_[i].channel = fragments.timed.item.channel->id;
      differences_[i].seconds = fragments.timed.times(block).target / sample_rate_;
    }
  }
}

}  // namespace mda::adm
