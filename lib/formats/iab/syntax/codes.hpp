// What IAB's gains, widths and other codes mean (5.3 to 5.5).
#pragma once

#include <cmath>
#include <cstdint>

#include "formats/iab/syntax/wire.hpp"

namespace mda::iab {

inline constexpr syntax::Gain unity_gain{0};
inline constexpr syntax::Gain no_gain{1};
inline constexpr std::uint8_t reserved_prefix = 3;

/// The bits of a Description.
namespace content {
inline constexpr std::uint8_t not_indicated = 0x01;
inline constexpr std::uint8_t dialogue = 0x02;
inline constexpr std::uint8_t music = 0x04;
inline constexpr std::uint8_t effects = 0x08;
inline constexpr std::uint8_t foley = 0x10;
inline constexpr std::uint8_t ambience = 0x20;
}  // namespace content

[[nodiscard]] inline double amplitude_of(const syntax::Gain& gain) {
  if (gain.prefix != syntax::constant::coded) return gain.prefix == unity_gain.prefix ? 1 : 0;
  return gain.code == 1023 ? 0 : std::exp2(gain.code / -64.0);
}

[[nodiscard]] inline double zone_amplitude_of(const syntax::Gain& gain) {
  if (gain.prefix != syntax::constant::coded) return gain.prefix == 0 ? 0 : 1;
  return gain.code / 1023.0;
}

/// From 0 to 1.
[[nodiscard]] inline double share_of(const syntax::Decorrelation& decorrelation) {
  if (decorrelation.prefix == syntax::constant::coded) return decorrelation.code / 255.0;
  return decorrelation.prefix == 1 ? 1 : 0;
}

/// Fractions of the room.
struct Widths {
  double x = 0;
  double y = 0;
  double z = 0;

  [[nodiscard]] double mean() const { return (x + y + z) / 3; }
};

[[nodiscard]] inline Widths widths_of(const syntax::Spread& spread) {
  const double x = spread.width / (spread.mode == syntax::constant::coarse_spread ? 255.0 : 4095.0);
  if (spread.mode != syntax::constant::spread_by_axis) return {x, x, x};
  return {x, spread.depth / 4095.0, spread.height / 4095.0};
}

}  // namespace mda::iab
