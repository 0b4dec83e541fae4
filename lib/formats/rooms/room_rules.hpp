// The constraints of 5.2.3. A room that breaks one still plays, but hardly as its owner meant.
#pragma once

#include <span>
#include <string>

#include "mda/layout.hpp"
#include "support/log.hpp"

namespace mda {

/// `places` says where each loudspeaker is defined, as "file:line" or "file".
void warn_of_broken_rules(const Layout& layout, std::span<const std::string> places, Log& log);

}  // namespace mda
