// Screen scaling and screen edge lock (EBU Tech 3388, 7.3.3 and 7.3.4).
#pragma once

#include <optional>

#include "render/ear/parameters.hpp"

namespace mda::ear {

struct Screen {
  Place centre = Polar{};
  double width = 58;  ///< Degrees if the centre is polar.
  double aspect_ratio = 1.78;
};

struct ScreenEdges {
  double left = 0;
  double right = 0;
  double bottom = 0;
  double top = 0;
};

/// Nothing if the screen has no area, or reaches across the rear or over a pole.
[[nodiscard]] std::optional<ScreenEdges> edges_of(const Screen& screen);
[[nodiscard]] const ScreenEdges& default_screen();

[[nodiscard]] Polar scaled_to_screen(Polar position, const ScreenEdges& reference,
                                     const ScreenEdges& reproduction);
[[nodiscard]] Polar locked_to_edge(Polar position, EdgeLock lock, const ScreenEdges& screen);

}  // namespace mda::ear
