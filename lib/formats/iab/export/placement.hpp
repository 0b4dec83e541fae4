// Where an object is in IAB's room and how it is panned, before that is rounded to codes.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "flow/room_place.hpp"
#include "formats/iab/syntax/codes.hpp"
#include "render/geometry.hpp"
#include "render/panner.hpp"

namespace mda::iab {

struct Placement {
  Vec3 position{0, 1, 0};  ///< In the axes of cube.hpp.
  Widths widths;
  std::optional<std::optional<std::uint16_t>> snap;   ///< With its tolerance, if it has one.
  std::optional<std::array<std::uint16_t, 9>> zones;  ///< Unity is 1023.
  std::uint8_t decorrelation = 0;                     ///< Full is 255.
};

/// On the walls or the ceiling, since MDA's renderer takes no notice of the radius.
[[nodiscard]] Placement placement_for(const Pose& pose);
/// What lies below the ears is raised to them.
[[nodiscard]] Placement placement_for(const RoomPlace& place);
[[nodiscard]] Pose pose_for(const Placement& placement);
/// The position and the widths travel in a straight line, and the rest is that of `to`.
[[nodiscard]] Placement between(const Placement& from, const Placement& to, double fraction);

/// Takes over the snap, the zones and the decorrelation.
void restore(const syntax::Pan& kept, Placement& placement);
/// At unity gain. Its zones lie in the arena.
[[nodiscard]] syntax::Pan pan_for(const Placement& placement, Arena& arena);
[[nodiscard]] bool have_same_codes(const Placement& a, const Placement& b);

}  // namespace mda::iab
