// A layout as the EAR sees it: its physical loudspeakers, each with a nominal and a real position.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "mda/layout.hpp"
#include "render/ear/angles.hpp"

namespace mda::ear {

/// As in 9+10+3, the largest layout of BS.2051.
inline constexpr std::size_t max_speakers = 24;

struct Speaker {
  std::string_view name;  ///< As in BS.2051. Static text.
  Polar nominal;
  Polar real;
  bool is_lfe = false;
};

/// The loudspeakers that have an output, in the layout's order. Throws std::invalid_argument
/// unless each has a name of its own from BS.2051.
[[nodiscard]] std::vector<Speaker> speakers_of(const Layout& layout);

}  // namespace mda::ear
