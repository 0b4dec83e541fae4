// The whole library gathers bytes in the buffer of the generated code.
#pragma once

#include "mda/ssl/memory.hpp"

namespace mda {

using ssl::ByteBuffer;

}  // namespace mda
