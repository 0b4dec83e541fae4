// All that rendering derives from a layout. It never changes, so threads can share one.
#pragma once

#include <memory>

#include "mda/layout.hpp"
#include "mda/render.hpp"
#include "render/panner.hpp"
#include "render/routing.hpp"

namespace mda {

struct Room {
  /// Throws std::invalid_argument if the layout is unusable.
  Room(const Layout& given, const RenderSettings& settings);

  Layout layout;
  Routing routing;
  std::unique_ptr<const Panner> panner;
};

}  // namespace mda
