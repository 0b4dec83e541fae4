// Scenes: a programme as YAML or JSON beside its audio files. docs/scenes.md describes them.
#pragma once

#include <memory>

#include "flow/exporter.hpp"
#include "flow/timeline/timeline.hpp"
#include "support/input_file.hpp"
#include "support/output_file.hpp"

namespace mda {

inline constexpr int scene_version = 1;

[[nodiscard]] Timeline read_scene(const InputFile& file, const ImportChoices& choices);

/// A scene whose entities are channels of `audio`, and have no times. The caller finishes it.
[[nodiscard]] Timeline read_live_scene(const InputFile& file, const InputFile& audio,
                                       const AudioFormat& format, const ImportChoices& choices);

/// Writes scene.yaml and a WAV file for each fragment into a folder.
[[nodiscard]] std::unique_ptr<Writer> scene_exporter(const OutputName& folder, Log& log);

}  // namespace mda
