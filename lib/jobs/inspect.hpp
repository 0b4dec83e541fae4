// The work of mdadump.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inspect/stream_inspector.hpp"

namespace mda {

/// Writes to standard output. An input that fails is told of, and the rest are still done.
/// Returns the worst failure among them, if any.
std::optional<Failure> inspect_files(const std::vector<std::string>& paths,
                                     const InspectSettings& settings, NoteSink& notes);

}  // namespace mda
