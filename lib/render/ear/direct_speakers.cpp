// The DirectSpeakers half of GainCalculator (EBU Tech 3388, 8).
#include "render/ear/conversion.hpp"
#include "render/ear/gain_calculator.hpp"

namespace mda::ear {
namespace {

/// In a name, * stands for both sides, each of which gets the power.
struct MappedShare {
  std::string_view name;
  double power = 1;
};

struct MappingRule {
  std::string_view input;
  std::array<MappedShare, 2> outputs;
  bool is_for_22_2 = false;
};

// The mapping rules of BS.2127, best first, for channels in the middle or on the left.
// clang-format off
constexpr double third = 1.0 / 3;
constexpr MappingRule mapping_rules[] = {
    {"M+000", {{{"M*030", 0.5}}}},
    {"M+060", {{{"M+030", 2 * third}, {"M+110", third}}}},
    {"M+060", {{{"M+030", 0.5}, {"M+090", 0.5}}}}, {"M+060", {{{"M+030"}}}},
    {"M+090", {{{"M+030", third}, {"M+110", 2 * third}}}, true},
    {"M+090", {{{"M+030", 0.5}, {"M+110", 0.5}}}}, {"M+090", {{{"M+030", 0.5}}}},
    {"M+110", {{{"M+135"}}}}, {"M+110", {{{"M+030", 0.5}}}},
    {"M+135", {{{"M+110"}}}}, {"M+135", {{{"M+030", 0.5}}}},
    {"M+180", {{{"M*135", 0.5}}}}, {"M+180", {{{"M*110", 0.5}}}}, {"M+180", {{{"M*030", 0.25}}}},
    {"U+000", {{{"U*030", 0.5}}}}, {"U+000", {{{"U*045", 0.5}}}}, {"U+000", {{{"M+000"}}}},
    {"U+000", {{{"M*030", 0.5}}}},
    {"U+030", {{{"U+045"}}}}, {"U+030", {{{"M+030"}}}},
    {"U+045", {{{"U+030"}}}}, {"U+045", {{{"M+030"}}}},
    {"U+090", {{{"U+045", 2 * third}, {"UH+180", third}}}, true},
    {"U+090", {{{"U+030", 0.5}, {"U+110", 0.5}}}}, {"U+090", {{{"U+045", 0.5}, {"U+135", 0.5}}}},
    {"U+090", {{{"M+090"}}}}, {"U+090", {{{"U+030", 0.5}, {"M+110", 0.5}}}},
    {"U+090", {{{"M+030", 0.5}, {"M+110", 0.5}}}}, {"U+090", {{{"M+030", 0.5}}}},
    {"U+110", {{{"U+135"}}}}, {"U+110", {{{"U+045", 0.5}, {"UH+180", 0.5}}}},
    {"U+110", {{{"M+110"}}}}, {"U+110", {{{"M+135"}}}}, {"U+110", {{{"M+030", 0.5}}}},
    {"U+135", {{{"U+110"}}}}, {"U+135", {{{"U+045", third}, {"UH+180", 2 * third}}}, true},
    {"U+135", {{{"U+045", 0.5}, {"UH+180", 0.5}}}}, {"U+135", {{{"M+135"}}}},
    {"U+135", {{{"M+110"}}}}, {"U+135", {{{"M+030", 0.5}}}},
    {"U+180", {{{"UH+180"}}}}, {"U+180", {{{"U*135", 0.5}}}}, {"U+180", {{{"U*110", 0.5}}}},
    {"U+180", {{{"M*135", 0.5}}}}, {"U+180", {{{"M*110", 0.5}}}}, {"U+180", {{{"M*030", 0.25}}}},
    {"UH+180", {{{"U+180"}}}}, {"UH+180", {{{"U*135", 0.5}}}}, {"UH+180", {{{"U*110", 0.5}}}},
    {"UH+180", {{{"M*135", 0.5}}}}, {"UH+180", {{{"M*110", 0.5}}}}, {"UH+180", {{{"M*030", 0.25}}}},
    {"T+000", {{{"U*045", 0.25}, {"U*135", 0.25}}}}, {"T+000", {{{"U*030", 0.25}, {"U*110", 0.25}}}},
    {"T+000", {{{"U*045", third}, {"UH+180", third}}}},
    {"T+000", {{{"U*045", 0.25}, {"M*135", 0.25}}}}, {"T+000", {{{"U*030", 0.25}, {"M*110", 0.25}}}},
    {"T+000", {{{"M*030", 0.25}, {"M*135", 0.25}}}}, {"T+000", {{{"M*030", 0.25}, {"M*110", 0.25}}}},
    {"T+000", {{{"M*030", 0.25}}}},
    {"B+000", {{{"M+000"}}}}, {"B+000", {{{"M*030", 0.5}}}},
    {"B+045", {{{"M+030"}}}},
};
// clang-format on

std::string on_side(std::string_view name, char side) {
  std::string result(name);
  const std::size_t sign = result.find_first_of("+-*");
  if (sign != std::string::npos && !name.ends_with("000") && !name.ends_with("180"))
    result[sign] = side;
  return result;
}

Gains only_speaker(std::optional<std::size_t> index, double gain = 1) {
  Gains gains{};
  if (index) gains[*index] = gain;
  return gains;
}

}  // namespace

std::string_view plain_label(std::string_view label) {
  constexpr std::string_view prefix = "urn:itu:bs:2051:";
  constexpr std::string_view middle = ":speaker:";
  if (label.starts_with(prefix)) {
    const std::size_t end = label.find_first_not_of("0123456789", prefix.size());
    if (end != std::string_view::npos && end > prefix.size() &&
        label.substr(end).starts_with(middle)) {
      label.remove_prefix(end + middle.size());
    }
  }
  return label == "LFE" || label == "LFEL" ? "LFE1" : label == "LFER" ? "LFE2" : label;
}

bool is_lfe(const SpeakerParameters& channel) {
  return channel.is_low_passed ||
         std::any_of(channel.labels.begin(), channel.labels.end(), [](const std::string& label) {
           return plain_label(label) == "LFE1" || plain_label(label) == "LFE2";
         });
}

std::optional<Gains> GainCalculator::mapped(std::string_view label, std::string_view input) const {
  if ((label == "LFE1" || label == "LFE2") && (input == "9+10+3" || input == "3+7+0") &&
      !index_of("LFE2")) {
    return only_speaker(index_of("LFE1"), std::sqrt(0.5));
  }
  if (index_of(label)) return only_speaker(index_of(label));
  const char side = label.contains('-') ? '-' : '+';
  for (const MappingRule& rule : mapping_rules) {
    if (on_side(rule.input, side) != label || (rule.is_for_22_2 && input != "9+10+3")) continue;
    Gains gains{};
    bool fits = true;
    for (const MappedShare& share : rule.outputs) {
      if (share.name.empty()) continue;
      for (const char to : share.name[1] == '*' ? std::string("+-") : std::string(1, side)) {
        const std::optional<std::size_t> index = index_of(on_side(share.name, to));
        fits = fits && index;
        if (index) gains[*index] = std::sqrt(share.power);
      }
    }
    if (fits) return gains;
  }
  return std::nullopt;
}

// 8.4
std::optional<std::size_t> GainCalculator::within_bounds(const SpeakerParameters& channel,
                                                         const Place& place, bool is_lfe) const {
  constexpr double margin = 1e-5;
  const auto* polar = std::get_if<Polar>(&place);
  const Vec3 centre = polar != nullptr ? vector_of(*polar) : std::get<Vec3>(place);
  const Coordinates own = polar != nullptr
                              ? Coordinates{polar->azimuth, polar->elevation, polar->distance}
                              : Coordinates{centre.x, centre.y, centre.z};
  const auto low = [&](std::size_t axis) { return channel.min[axis].value_or(own[axis]); };
  const auto high = [&](std::size_t axis) { return channel.max[axis].value_or(own[axis]); };
  const auto spans = [&](std::size_t axis, double value) {
    return value >= low(axis) - margin && value <= high(axis) + margin;
  };
  std::vector<std::pair<double, std::size_t>> candidates;
  for (std::size_t i = 0; i < speakers_.size(); ++i) {
    const Polar nominal = speakers_[i].nominal;
    const Vec3 at = polar != nullptr ? vector_of(nominal) : place_in_room(speakers_[i]);
    const bool is_within = polar == nullptr
                               ? spans(0, at.x) && spans(1, at.y) && spans(2, at.z)
                               : (is_on_arc(nominal.azimuth, low(0), high(0), margin) ||
                                  std::abs(nominal.elevation) >= 90 - margin) &&
                                     spans(1, nominal.elevation) && spans(2, 1);
    if (is_within && speakers_[i].is_lfe == is_lfe) candidates.emplace_back(length(at - centre), i);
  }
  std::sort(candidates.begin(), candidates.end());
  if (candidates.empty() ||
      (candidates.size() > 1 && candidates[1].first - candidates[0].first < margin)) {
    return std::nullopt;
  }
  return candidates[0].second;
}

Gains GainCalculator::routed(const SpeakerParameters& channel) const {
  if (!channel.input_layout.empty() && !channel.labels.empty()) {
    if (const auto gains = mapped(plain_label(channel.labels[0]), channel.input_layout))
      return *gains;
  }
  const bool is_low = is_lfe(channel);
  for (const std::string& label : channel.labels) {
    const std::optional<std::size_t> index = index_of(plain_label(label));
    if (index && speakers_[*index].is_lfe == is_low) return only_speaker(index);
  }
  Place place = channel.place;
  auto* polar = std::get_if<Polar>(&place);
  if (polar == nullptr) {
    place = locked_in_room(std::get<Vec3>(place), channel.edge_lock);
  } else if (screen_) {
    *polar = locked_to_edge(*polar, channel.edge_lock, *screen_);
  }
  if (const auto index = within_bounds(channel, place, is_low)) return only_speaker(index);
  if (is_low) return only_speaker(index_of("LFE1"));
  if (polar == nullptr) return room_.pan(std::get<Vec3>(place));
  Gains gains{};
  points_.pan(vector_of({polar->azimuth, polar->elevation}), gains);
  return gains;
}

Gains GainCalculator::direct_speaker(const SpeakerParameters& channel) {
  Gains gains = routed(channel);
  for (double& gain : gains) gain *= channel.gain;
  return gains;
}

}  // namespace mda::ear
