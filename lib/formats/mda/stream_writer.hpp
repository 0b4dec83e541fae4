// Frames to MDA.
#pragma once

#include <memory>
#include <string>

#include "bits/arena.hpp"
#include "flow/frames.hpp"
#include "support/output_file.hpp"

namespace mda {

/// Calls bad_usage() unless a frame can have this URI.
void check_program_uri(const std::string& uri);

/// `input_name` goes in front of what is said about a frame.
[[nodiscard]] std::unique_ptr<Writer> stream_writer(const OutputName& output,
                                                    const WriteSettings& settings,
                                                    const std::string& input_name, Log& log);

/// The frame as it would be encoded, but with silence for audio. It resets the arena.
[[nodiscard]] Frame metadata_of(const Frame& given, std::string_view spare_uri, Arena& arena);

/// The source with each value rounded as a stream would hold it, and refused where no stream could.
/// So rendering or exporting any input gives just what its MDA would.
[[nodiscard]] SourcePointer as_stored(SourcePointer source, const std::string& name);

}  // namespace mda
