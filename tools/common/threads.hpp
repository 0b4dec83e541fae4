// How many threads a tool uses.
#pragma once

#include "common/command_line.hpp"

namespace mda {

/// One for each core that this process may run on, up to eight.
[[nodiscard]] unsigned default_threads();

/// Adds --threads, and sets `threads` to the default.
void add_threads_option(CommandLine& line, unsigned& threads);

}  // namespace mda
