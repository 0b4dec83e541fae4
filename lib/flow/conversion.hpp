// What a conversion to MDA cost, for people and as JSON.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "flow/frames.hpp"
#include "support/log.hpp"

namespace mda {

/// The largest difference in amplitude from the EAR's gains, on any loudspeaker, once any block has
/// settled. HOA, LFE channels and silence are not compared.
struct GainDifference {
  std::string layout;
  bool is_matched = false;
  double worst = 0;
  std::string channel;  ///< The ID of the audioChannelFormat that has it.
  double seconds = 0;
};

struct Conversion {
  Losses losses;
  /// They grow as the source is played.
  std::shared_ptr<const std::vector<GainDifference>> differences =
      std::make_shared<std::vector<GainDifference>>();
};

/// Gives the differences as one note, at the end of each playing.
[[nodiscard]] SourcePointer with_differences_noted(SourcePointer source,
                                                   const Conversion& conversion,
                                                   const std::string& file);
/// The text of mdaenc --report.
[[nodiscard]] std::string conversion_as_json(const Conversion& conversion, const std::string& path);

}  // namespace mda
