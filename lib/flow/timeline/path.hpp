// The two plain ways for an entity to change: gliding between points, and taking new values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "flow/timeline/timeline.hpp"

namespace mda {

/// The values that can glide.
struct Motion {
  float azimuth = 0;
  float elevation = 0;
  float radius = 1;
  float aperture = 0;
  float divergence = 0;
  float gain = 0;  ///< Decibels; -inf is silence.

  bool operator==(const Motion&) const = default;
};

/// The same angle, from -180° to 180°.
[[nodiscard]] inline double within_half_turn(double degrees) {
  return std::abs(degrees) <= 180 ? degrees : std::remainder(degrees, 360);
}

[[nodiscard]] Motion motion_of(const Entity& entity);
/// Leaves out what is at its default, unless the entity already spells it out.
void set_motion(Entity& entity, const Motion& motion);
/// Linear in each value, and azimuth the short way round.
[[nodiscard]] Motion between(const Motion& from, const Motion& to, double fraction);

/// Holds before its first point and after its last. Two points at one time make a jump.
class Path : public Animation {
 public:
  struct Point {
    std::uint64_t time;
    Motion motion;
  };

  enum class Moves { everything, gain };

  /// At least one point, in order of time.
  explicit Path(std::vector<Point> points, Moves moves = Moves::everything)
      : points_(std::move(points)), moves_(moves) {}

  void add_cuts(Interval frame, Cuts& cuts) const override;
  bool apply(Interval slice, SliceDetail detail, Entity& entity, Arena& arena) const override;

 private:
  [[nodiscard]] Motion motion_at(std::uint64_t time) const;

  std::vector<Point> points_;
  Moves moves_;
};

/// Each state starts a slice and holds until the next, just as it will be in the stream.
class States : public Animation {
 public:
  struct State {
    std::uint64_t time;
    std::optional<Entity> entity;  ///< Nothing while it is absent.
  };

  /// At least one state, in order of time. The first also holds before its time.
  explicit States(std::vector<State> states) : states_(std::move(states)) {}

  void add_cuts(Interval frame, Cuts& cuts) const override;
  bool apply(Interval slice, SliceDetail detail, Entity& entity, Arena& arena) const override;

 private:
  std::vector<State> states_;
};

/// The first of the items, which are in order of time, that is later than `time`.
template <class Items>
[[nodiscard]] auto first_after(const Items& items, std::uint64_t time) {
  return std::partition_point(items.begin(), items.end(),
                              [time](const auto& item) { return item.time <= time; });
}

}  // namespace mda
