// Finds a time in an MDA file.
#pragma once

#include "flow/frames.hpp"
#include "support/input_file.hpp"

namespace mda {

/// A frame at or shortly before that many seconds. Its place is its byte. In a pipe, the start.
[[nodiscard]] StartPoint seek(const InputFile& file, double seconds);

}  // namespace mda
