#include "formats/adm/import/losses.hpp"

namespace mda::adm {
namespace {

void count_in_block(const Fragments& fragments, std::size_t block, Losses& report) {
  static const double loudest_gain = linear({25.125F});
  const TimedChannel& timed = fragments.timed;
  const Details& details = timed.details(block);
  const bool is_cartesian = timed.values(block).is_cartesian;
  const bool is_corrected = is_cartesian && !fragments.interactivity;
  const auto unmatched = [&report, is_corrected](std::string_view what) {
    report.add(fmt::format("{} has no equivalent, except on {}the layouts of --match", what,
                           is_corrected ? "stereo, 5.1, 7.1, 5.1.2, 5.1.4, 7.1.4 and " : ""));
  };
  if (timed.gain(block) < 0) report.add("a negative gain lost its sign");
  if (std::abs(timed.gain(block)) > loudest_gain) report.add("a gain was held to +25 dB");
  if (details.edge_lock != ear::EdgeLock{}) unmatched("screenEdgeLock");
  if (timed.type() == Type::hoa && details.screen_ref) report.add("screenRef was ignored for HOA");
  if (details.min != decltype(details.min){} || details.max != decltype(details.max){})
    unmatched("a position's bound");
  if (timed.type() != Type::objects) return;
  if (details.screen_ref) unmatched("screenRef");
  if (!details.zones.empty()) unmatched("zoneExclusion");
  if (details.divergence.value != 0)
    report.add("objectDivergence became the nearest MDA divergence");
  const ear::ObjectParameters object = timed.object(block);
  if (object.lock_distance && !can_snap(object)) unmatched("channelLock on an object with a size");
  if (is_cartesian && !is_corrected)
    report.add("an interactive object takes no exceptions, so its place in the room is only near");
  if (is_cartesian) return;
  if (object.size.height > object.size.width + 1) unmatched("a height above the width");
  if (std::get<ear::Polar>(object.place).distance > 2) report.add("a distance was held to 2");
}

void compare_lfe(Fragments& fragments, std::size_t block, const ImportContext& import_context,
                 Losses& report) {
  for (std::size_t i = 0; i < import_context.matched; ++i) {
    const ear::Gains& gains = fragments.ear_gains(block, i).direct;
    const double level = *std::max_element(gains.begin(), gains.end());
    if (level != 0 && std::abs(level - fragments.timed.gain(block)) > 0.02)
      report.add("an LFE takes no exceptions, so its level is not matched on " +
                 import_context.layouts[i].layout.name);
  }
}

}  // namespace

void count_losses(Fragments& fragments, Interval span, const ImportContext& import_context,
                  Losses& report) {
  const TimedChannel& timed = fragments.timed;
  if (!timed.item.track || span.begin >= span.end) return;
  const std::size_t first = timed.block_at(span.begin);
  const std::size_t last = timed.block_at(span.end - 1);
  for (std::size_t block = first; block <= last; ++block) {
    count_in_block(fragments, block, report);
    if (fragments.is_lfe() && (block == first || timed.values(block) != timed.values(block - 1)))
      compare_lfe(fragments, block, import_context, report);
  }
}

}  // namespace mda::adm
