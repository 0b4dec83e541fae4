// Scenes: a programme as YAML or JSON beside its audio files. docs/scenes.md describes them.
#pragma once

#include <memory>

#include "formats/io/input_file.hpp"
#include "formats/io/output_file.hpp"
#include "formats/timeline/exporter.hpp"
#include "formats/timeline/timeline.hpp"

namespace mda {

inline constexpr int scene_version = 1;

[[nodiscard]] Timeline read_scene(const InputFile& file, const ImportChoices& choices);

/// Writes scene.yaml and a WAV file for each fragment into a folder.
[[nodiscard]] std::unique_ptr<Exporter> scene_exporter(const OutputName& folder, Log& log);

}  // namespace mda
