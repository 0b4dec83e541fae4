// The listening room as the EAR sees it, whether it plays ADM or frames.
#pragma once

#include <optional>
#include <string>

#include "mda/files.hpp"
#include "render/bus.hpp"
#include "render/ear/screen.hpp"
#include "support/log.hpp"

namespace mda::adm {

/// What the settings ask for that only MDA's renderer does; empty if there is nothing.
[[nodiscard]] std::string beyond_the_ear(const PlaybackSettings& settings);

class EarRoom {
 public:
  /// Throws if the settings are beyond the EAR, or the room is unusable.
  EarRoom(const PlaybackSettings& settings, Log& log);

  /// From a lane for each physical loudspeaker to the output channels, which last until the next
  /// call.
  [[nodiscard]] const Bus& route(const Bus& lanes);

  Layout layout;
  std::optional<ear::ScreenEdges> screen = ear::default_screen();

 private:
  std::optional<Bus> channels_;
};

}  // namespace mda::adm
