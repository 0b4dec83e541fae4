#pragma once

#include <memory>
#include <string>

#include "formats/timeline/frames.hpp"

namespace mda {

/// The source with no more than `limit` objects at once, as plan_profile() decides. It logs the
/// plan.
[[nodiscard]] std::unique_ptr<FrameSource> fitted(std::unique_ptr<FrameSource> source,
                                                  std::size_t limit, const std::string& name,
                                                  Log& log);

}  // namespace mda
