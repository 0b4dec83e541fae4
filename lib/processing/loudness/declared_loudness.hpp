// Keeps the loudness that a flow of frames declares true.
#pragma once

#include <string>
#include <vector>

#include "flow/frames.hpp"

namespace mda {

/// Plays the source once to measure each programme and each of its top-level entities.
[[nodiscard]] SourcePointer with_measured_loudness(SourcePointer source,
                                                   const std::vector<std::string>& layouts,
                                                   const std::string& name, Log& log,
                                                   unsigned threads);

/// For part of an input: it warns if the frames declare the loudness of the whole.
[[nodiscard]] SourcePointer with_loudness_doubted(SourcePointer source, const std::string& name);

}  // namespace mda
