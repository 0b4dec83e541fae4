// Audio files that play together, each as an object, a bed or an HOA object.
#pragma once

#include <vector>

#include "flow/timeline/timeline.hpp"

namespace mda {

/// Whether it starts like a common format of audio, or is a file in a rare one that can be read.
[[nodiscard]] bool is_audio(const InputFile& file);

[[nodiscard]] Timeline import_audio(const std::vector<InputFile>& files,
                                    const ReadSettings& settings, const ImportChoices& choices);

}  // namespace mda
