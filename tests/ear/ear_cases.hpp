// Helpers for the vectors of the EBU's reference renderer.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>

#include "mda/layout.hpp"
#include "support/cases.hpp"

namespace mda::test {

inline nlohmann::json read_ear_file(const std::string& name) {
  return nlohmann::json::parse(read_text(vector_path("ear/" + name)));
}

/// The case's layout, with its loudspeakers where the case puts them.
inline Layout layout_of_case(const nlohmann::json& item) {
  Layout layout = built_in_layout(item["layout"].get<std::string>()).value();
  const nlohmann::json moved = item.value("real_positions", nlohmann::json::object());
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (!moved.contains(loudspeaker.name)) continue;
    loudspeaker.azimuth = {-moved[loudspeaker.name]["azimuth"].get<float>()};
    loudspeaker.elevation = {moved[loudspeaker.name]["elevation"].get<float>()};
  }
  return layout;
}

/// Infinite if the lengths differ or a gain is not a number.
inline double worst_gain_error(std::span<const double> gains, const nlohmann::json& expected) {
  double worst = gains.size() == expected.size() ? 0 : INFINITY;
  for (std::size_t i = 0; i < std::min(gains.size(), expected.size()); ++i) {
    const double error = std::abs(gains[i] - expected[i].get<double>());
    worst = std::max<double>(worst, std::isnan(error) ? INFINITY : error);
  }
  return worst;
}

}  // namespace mda::test
