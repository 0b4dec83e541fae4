// SpatDIF 0.3 as XML, YAML, JSON or OSC text. docs/spatdif.md describes the conversion.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "flow/exporter.hpp"
#include "flow/timeline/timeline.hpp"
#include "mda/layout.hpp"
#include "support/input_file.hpp"
#include "support/output_file.hpp"

namespace mda::spatdif {

/// Paths of audio files by the names of sources. They replace whatever the scene names.
using SuppliedMedia = std::map<std::string, std::string>;

/// Adds a NAME=FILE argument, or calls bad_usage().
void supply_media(SuppliedMedia& media, const std::string& argument);

[[nodiscard]] bool is_spatdif(const InputFile& file);

[[nodiscard]] Timeline read_timeline(const InputFile& file, const SuppliedMedia& media,
                                     const ImportChoices& choices, Losses& losses);

/// The scene's loudspeaker sinks.
[[nodiscard]] Layout read_layout(const InputFile& file);

/// The suffix of `output` picks the syntax, and the audio goes beside it. With no known suffix it
/// is a folder, which gets scene.xml.
[[nodiscard]] std::unique_ptr<Writer> exporter(const OutputName& output, Log& log);

}  // namespace mda::spatdif
