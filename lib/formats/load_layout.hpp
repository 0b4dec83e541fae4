// Finds a layout by its name or in a file of any kind.
#pragma once

#include <string>

#include "mda/layout.hpp"
#include "support/log.hpp"

namespace mda {

/// As load_layout(), and tells the log what is doubtful about a user's room.
[[nodiscard]] Layout find_layout(const std::string& name_or_path, Log& log);

}  // namespace mda
