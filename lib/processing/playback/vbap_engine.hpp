// The reference renderer, for playback.
#pragma once

#include "processing/playback/engine.hpp"
#include "support/log.hpp"

namespace mda {

/// The layout that the settings name, with its speakers file or its SOFA file.
[[nodiscard]] Layout layout_for(const PlaybackSettings& settings, Log& log);

/// The settings must outlive it. `name` is the input's.
[[nodiscard]] std::unique_ptr<Engine> vbap_engine(const Layout& layout,
                                                  const PlaybackSettings& settings,
                                                  const std::string& name, Log& log);

}  // namespace mda
