// Positions, gains and distance cues (appendices B, C, E and F).
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace mda::spatdif {

/// A position in the system in which it was given, since it is interpolated in that one (4.6).
struct Coordinates {
  /// Right, front and up; or azimuth to the right, elevation and distance.
  std::array<double, 3> numbers{};
  bool is_spherical = false;

  [[nodiscard]] Coordinates cartesian() const;
  /// With the azimuth within ±180°, the elevation within ±90°, and no negative distance.
  [[nodiscard]] Coordinates spherical() const;
  bool operator==(const Coordinates&) const = default;
};

/// A gain, likewise in its own unit.
struct Level {
  double number = 1;
  bool is_decibels = false;

  [[nodiscard]] double amplitude() const;
  bool operator==(const Level&) const = default;
};

/// Linear in the unit of `to`. So from azimuth 170 to -170 is the long way, and to 190 the short.
[[nodiscard]] Coordinates between(const Coordinates& from, const Coordinates& to, double fraction);
[[nodiscard]] Level between(const Level& from, const Level& to, double fraction);

/// 5.4.1
struct DistanceCues {
  double reference = 1;
  double maximum = 62500;
  double amplitude_at_maximum = 0.000016;
  int attenuation_model = 2;
  bool absorbs = true;

  [[nodiscard]] double amplitude(double distance) const;
  bool operator==(const DistanceCues&) const = default;
};

/// In hertz (F.2).
[[nodiscard]] double absorption_cutoff(double distance);

/// MDA names loudspeakers and not outputs, so a physical channel (5.6.1) gets a URI of ours.
[[nodiscard]] std::string output_uri(std::size_t physical_channel);
[[nodiscard]] std::optional<std::size_t> physical_channel_of(std::string_view uri);

inline constexpr double max_radius = 2;

}  // namespace mda::spatdif
