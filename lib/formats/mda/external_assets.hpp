// Audio that a stream names but does not hold (6.3.15.2).
#pragma once

#include <string>

#include "flow/frames.hpp"

namespace mda {

/// The source with that audio brought into its frames. A URI's last word is taken as the name of a
/// file in the folder, and nothing outside the folder is ever opened.
[[nodiscard]] SourcePointer with_external_assets(SourcePointer source, const std::string& folder);

}  // namespace mda
