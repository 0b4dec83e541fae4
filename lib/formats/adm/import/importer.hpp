// ADM to MDA.
#pragma once

#include <string>
#include <vector>

#include "flow/conversion.hpp"
#include "flow/timeline/timeline.hpp"
#include "formats/adm/document/master.hpp"

namespace mda::adm {

/// It makes the selected members the defaults of their switches, and clears `selections`.
[[nodiscard]] Timeline read_timeline(const InputFile& file, const ReadSettings& settings,
                                     std::vector<std::string>& selections,
                                     const ImportChoices& choices, Conversion& conversion);

}  // namespace mda::adm
