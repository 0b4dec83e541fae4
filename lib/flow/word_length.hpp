// Changes the bits in each sample of a flow of frames.
#pragma once

#include "flow/frames.hpp"

namespace mda {

/// Audio that is not PCM stays as it is.
[[nodiscard]] SourcePointer with_encoding(SourcePointer source, Encoding encoding);

}  // namespace mda
