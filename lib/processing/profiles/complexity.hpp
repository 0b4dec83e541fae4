// Declares each programme's complexity (7.4.1), for frames that are not those of an existing
// stream.
#pragma once

#include "flow/frames.hpp"

namespace mda {

/// Plays the source once to measure it. A pipe cannot be, so it only loses what may no longer hold.
[[nodiscard]] SourcePointer with_declared_complexity(SourcePointer source, Log& log);

}  // namespace mda
