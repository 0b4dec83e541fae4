// mdadump's views of an IAB file: the summary, the listings and the check.
#pragma once

#include "inspect/stream_inspector.hpp"

namespace mda {

/// Returns whether the file is free of errors. Some of the JSON may be left in `json`.
bool inspect_iab(Input& input, const InspectSettings& settings, OutputFile& out, JsonWriter& json);

}  // namespace mda
