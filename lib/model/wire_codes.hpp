// The integers that stand for angles, gains and fractions on the wire, each a type of its own.
#pragma once

#include <cstdint>
#include <optional>

#include "mda/basics.hpp"

namespace mda {

/// A code means (code - Zero) * Numerator / Denominator units, and lies in [Min, Max].
template <class Unit, int Zero, int Numerator, int Denominator, int Min, int Max>
struct LinearCode {
  std::int32_t code = Zero;

  [[nodiscard]] constexpr Unit value() const {
    constexpr double step = static_cast<double>(Numerator) / Denominator;
    return Unit{static_cast<float>((code - Zero) * step + 0.0)};  // Adding 0 turns -0 into 0.
  }

  /// Nothing if the value is out of range or not a number.
  [[nodiscard]] static constexpr std::optional<LinearCode> nearest(Unit unit) {
    constexpr double codes_per_unit = static_cast<double>(Denominator) / Numerator;
    const double above_min = number(unit) * codes_per_unit + (Zero - Min + 0.5);
    if (!(above_min >= 0 && above_min < Max - Min + 1)) return std::nullopt;
    return LinearCode{static_cast<std::int32_t>(above_min) + Min};
  }

 private:
  static constexpr double number(float plain) { return plain; }
  static constexpr double number(Degrees angle) { return angle.value; }
  static constexpr double number(Decibels level) { return level.value; }
};

using ElevationCode = LinearCode<Degrees, 1023, 90, 1023, 0, 2046>;  // 6.4.8.4
using RadiusCode = LinearCode<float, 0, 1, 2047, 0, 4095>;           // 6.4.8.2
using ExtentCode = LinearCode<Degrees, 0, 180, 255, 0, 255>;         // 6.3.7.3, 6.3.7.4
using ChannelGainCode = LinearCode<Decibels, 0, -1, 4, 0, 255>;      // 6.4.2.2
using MatrixCode = LinearCode<float, 0, 1, 1024, -32768, 32767>;     // 7.6.2.2
using SnapCode = LinearCode<float, 0, 1, 128, 0, 255>;               // 7.6.3.5
using DialogFractionCode = LinearCode<float, 0, 1, 127, 0, 255>;     // 7.3.5.2.5
using DialogGainCode = LinearCode<Decibels, 0, 1, 4, -128, 127>;     // 7.6.4.5
using DrcLevelCode = LinearCode<Decibels, 0, -1, 1, 0, 255>;         // 7.6.4.5
using AngleDeltaCode = LinearCode<Degrees, 0, 1, 1, 0, 255>;         // 7.6.4.7
using GainDeltaCode = LinearCode<Decibels, 0, 1, 4, 0, 255>;         // 7.6.4.7
using LoudnessRangeCode = LinearCode<float, 0, 1, 10, 0, 1023>;      // 7.6.4.4, in LU
using LoudnessLevelCode = LinearCode<float, 0, 1, 10, -923, 100>;    // 7.6.4.4, modulo 1024

inline constexpr float lowest_loudness = -70;  // 7.4.2.2
inline constexpr std::int32_t reserved_elevation_code = 2047;

/// 6.4.8.3, with the step of 4.5.19.3. Angles wrap, so 180° has the code of -180°.
struct AzimuthCode {
  std::int32_t code = 2048;

  [[nodiscard]] constexpr Degrees value() const {
    return Degrees{static_cast<float>(code - 2048) * (180.0F / 2048)};
  }

  [[nodiscard]] static constexpr std::optional<AzimuthCode> nearest(Degrees angle) {
    constexpr double whole_turns = 4096.0 * (1 << 20);  // Keeps the sum positive, so it floors.
    const double steps = angle.value * (2048.0 / 180) + (whole_turns + 2048.5);
    if (!(steps >= 0 && steps < 2 * whole_turns)) return std::nullopt;
    return AzimuthCode{static_cast<std::int32_t>(static_cast<std::int64_t>(steps) % 4096)};
  }
};

/// 6.3.15.4. Code 0 is silence, and so is any level too low for code 1.
struct GainCode {
  std::int32_t code = 411;

  [[nodiscard]] constexpr Decibels value() const {
    return code == 0 ? silent : Steps{code}.value();
  }

  [[nodiscard]] static constexpr std::optional<GainCode> nearest(Decibels level) {
    if (level <= Steps{0}.value()) return GainCode{0};
    const auto steps = Steps::nearest(level);
    return steps ? std::optional{GainCode{steps->code}} : std::nullopt;
  }

 private:
  using Steps = LinearCode<Decibels, 411, 1, 4, 0, 511>;
};

}  // namespace mda
