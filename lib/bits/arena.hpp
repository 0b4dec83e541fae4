// The whole library keeps a frame's small objects in the arena of the generated code.
#pragma once

#include "mda/ssl/memory.hpp"

namespace mda {

using ssl::Arena;

}  // namespace mda
