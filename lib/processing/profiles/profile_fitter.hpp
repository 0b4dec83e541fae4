#pragma once

#include <memory>
#include <string>

#include "flow/frames.hpp"

namespace mda {

/// The source with no more than `limit` objects at once, as plan_profiles() decides.
[[nodiscard]] SourcePointer fitted(SourcePointer source, std::size_t limit, const std::string& name,
                                   Log& log);

}  // namespace mda
