// Which entity each channel of a live input is.
#pragma once

#include <optional>

#include "flow/timeline/timeline.hpp"
#include "mda/files.hpp"

namespace mda::osc {

/// Each channel is in exactly one fragment. Those that neither the scene nor the settings' layout
/// takes are objects, straight ahead. A fragment's id is its channel, from 1, unless the scene says
/// otherwise.
[[nodiscard]] Timeline patch_channels(const InputFile& audio, const std::optional<InputFile>& scene,
                                      const ReadSettings& settings);

}  // namespace mda::osc
