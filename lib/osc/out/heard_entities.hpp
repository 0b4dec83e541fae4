// Makes the choices that an MDA renderer would make, since OSC cannot pass them on.
#pragma once

#include <string>
#include <vector>

#include "flow/frames.hpp"

namespace mda::osc {

/// Each switch keeps only the member that plays, and an object in a coherent and a diffuse part
/// becomes one. A selection that matches nothing is an error if `is_whole`, and else a warning.
/// `name` is the input's, for messages.
[[nodiscard]] SourcePointer heard_entities(SourcePointer source,
                                           std::vector<std::string> selections, bool is_whole,
                                           std::string name);

}  // namespace mda::osc
