#pragma once

#include <string>

#include "mda/layout.hpp"

namespace mda::test {

/// A large room: 42 loudspeakers in four rings and at both poles.
inline Layout dome_of_42() {
  Layout layout{"dome of 42"};
  for (const auto& [elevation, count] :
       {std::pair{-90, 1}, {-30, 8}, {0, 16}, {30, 10}, {60, 6}, {90, 1}}) {
    for (int i = 0; i < count; ++i) {
      const std::size_t channel = layout.loudspeakers.size();
      layout.loudspeakers.push_back(
          {std::to_string(channel),
           "",
           {360 * static_cast<float>(i) / static_cast<float>(count) - 180},
           {static_cast<float>(elevation)},
           false,
           channel});
    }
  }
  return layout;
}

}  // namespace mda::test
