// What an audioBlockFormat tells the EAR, in ADM's units.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "render/ear/speakers.hpp"

namespace mda::ear {

/// One for each physical loudspeaker, in the layout's order; the rest are zero.
using Gains = std::array<double, max_speakers>;

/// A vector is a place in the room, whose corners are at ±1.
using Place = std::variant<Polar, Vec3>;

/// Azimuth, elevation and distance, or x, y and z.
using Coordinates = std::array<double, 3>;

/// Width and height are degrees for a polar object. In the room, width is along x, depth along y
/// and height along z.
struct Size {
  double width = 0;
  double height = 0;
  double depth = 0;

  bool operator==(const Size&) const = default;
};

/// 1 is the left or the top edge of the screen, -1 the other one, and 0 neither.
struct EdgeLock {
  std::int8_t horizontal = 0;
  std::int8_t vertical = 0;

  bool operator==(const EdgeLock&) const = default;
};

struct Zone {
  bool is_cartesian = false;
  Coordinates min{};  ///< A polar zone has no distance.
  Coordinates max{};

  bool operator==(const Zone&) const = default;
};

struct Divergence {
  double value = 0;
  double azimuth_range = 45;
  double position_range = 0;

  bool operator==(const Divergence&) const = default;
};

struct ObjectParameters {
  Place place;
  Size size;
  double gain = 1;
  double diffuse = 0;
  std::optional<double> lock_distance;  ///< Of channelLock; infinite if it has no maxDistance.
  Divergence divergence;
  bool screen_ref = false;
  EdgeLock edge_lock;
  std::span<const Zone> zones;
};

struct SpeakerParameters {
  std::span<const std::string> labels;
  Place place;
  std::array<std::optional<double>, 3> min;
  std::array<std::optional<double>, 3> max;
  EdgeLock edge_lock;
  bool is_low_passed = false;  ///< 6.3
  double gain = 1;
  /// The BS.2051 layout of the channel's pack, if that is a common definition with mapping rules.
  std::string_view input_layout;
};

}  // namespace mda::ear
