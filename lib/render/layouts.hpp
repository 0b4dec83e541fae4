#pragma once

#include "mda/diagnostics.hpp"
#include "mda/layout.hpp"

namespace mda {

/// Surrounds the listener, by the rules of EBU Tech 3388, 6.1.3.1: a virtual loudspeaker above and
/// below each one of the middle layer where that layer has none nearby, and one at each bare pole.
void add_virtual_loudspeakers(Layout& layout);

/// The layout with its patches filled in. A flat room has none (5.2.4), so it first gets virtual
/// loudspeakers. Throws std::invalid_argument if the layout is unusable.
[[nodiscard]] Layout completed(Layout layout, const Limits& limits);

[[nodiscard]] std::size_t channel_count(const Layout& layout);

}  // namespace mda
