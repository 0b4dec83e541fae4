// What a conversion to MDA cost, for people and as JSON.
#pragma once

#include <string>
#include <vector>

#include "support/log.hpp"

namespace mda {

/// The largest difference in amplitude from the EAR's gains, on any loudspeaker, once any block has
/// settled. HOA and LFE channels are not compared.
struct GainDifference {
  std::string layout;
  bool is_matched = false;
  double worst = 0;
  std::string channel;  ///< The ID of the audioChannelFormat that has it.
  double seconds = 0;
};

struct Conversion {
  Losses losses;
  std::vector<GainDifference> differences;
};

/// Losses are warnings, and the differences one note.
void log_conversion(const Conversion& conversion, const std::string& file, Log& log);
/// The text of mdaenc --report.
[[nodiscard]] std::string conversion_as_json(const Conversion& conversion, const std::string& path);

}  // namespace mda
