#include "osc/in/tally.hpp"

namespace mda::osc {
namespace {

constexpr std::size_t most_shown = 2;

/// In the order of Trouble.
constexpr std::string_view total_words[] = {"malformed packets",
                                            "unknown addresses",
                                            "unknown objects",
                                            "unusable values",
                                            "values out of range, and clamped",
                                            "statements about media files",
                                            "moves of channels that cannot move",
                                            "values that MDA does not carry",
                                            "times far ahead",
                                            "dropped, as too many at once",
                                            "packets lost unread"};

}  // namespace

void Tally::add(Trouble trouble, std::string_view place, std::string_view cause,
                std::uint64_t count) {
  Kind& kind = kinds_[static_cast<std::size_t>(trouble)];
  kind.count += count;
  if (kind.shown.size() == most_shown || !kind.shown.emplace(place).second) return;
  log_.warn(fmt::format("OSC: {}: {}{}", place.starts_with('/') ? shown(place) : printable(place),
                        cause, kind.shown.size() == most_shown ? "; more are only counted" : ""));
}

std::uint64_t Tally::count(Trouble trouble) const {
  return kinds_[static_cast<std::size_t>(trouble)].count;
}

void Tally::report_totals() {
  std::string totals;
  for (std::size_t i = 0; i < kinds_.size(); ++i) {
    if (kinds_[i].count == 0) continue;
    totals += fmt::format("{}{}: {}", totals.empty() ? "" : "; ", total_words[i], kinds_[i].count);
  }
  if (!totals.empty()) log_.warn("OSC, in all: " + totals);
}

}  // namespace mda::osc
