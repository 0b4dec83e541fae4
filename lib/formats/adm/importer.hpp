// ADM to MDA.
#pragma once

#include <string>
#include <vector>

#include "formats/adm/losses.hpp"
#include "formats/adm/master.hpp"

namespace mda::adm {

struct ImportSettings {
  Choices choices;
  /// Built-in layouts on which the EAR's gains are stored as channel exceptions.
  std::vector<std::string> matches;

  [[nodiscard]] bool is_default() const {
    return !choices.programme && !choices.skips_unsupported && matches.empty();
  }
};

/// What a conversion has to say for itself.
struct Conversion {
  ConversionReport report;
  std::vector<GainDifference> differences;
};

[[nodiscard]] Timeline import_master(const Master& master, const ImportSettings& settings,
                                     const ImportChoices& choices, Conversion& conversion);

}  // namespace mda::adm
