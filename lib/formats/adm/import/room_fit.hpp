// How a place in ADM's room becomes one MDA fragment.
//
// No direction suits every layout: the rear corner is at 110° on 5.1 and at 135° on 7.1.4, and a
// point on a raised wall needs four loudspeakers where VBAP has three. So the fragment stands where
// it is heard on 7.1.4, and has an exception for each usual layout on which that would be wrong.
// One fragment has unit power in every room. Two would add up by 3 dB wherever they fold together.
#pragma once

#include <optional>
#include <variant>

#include "flow/timeline/path.hpp"
#include "render/ear/gain_calculator.hpp"
#include "render/room.hpp"

namespace mda::adm {

/// A layout on which the EAR's gains are wanted, as each renderer knows it.
struct EarLayout {
  explicit EarLayout(Layout given, bool less_usual = false)
      : layout(std::move(given)),
        calculator(layout),
        room(layout, RenderSettings{}),
        is_less_usual(less_usual) {}

  Layout layout;
  ear::GainCalculator calculator;
  Room room;
  bool is_less_usual;  ///< It matters only to Cartesian objects, and has a wider tolerance.
  std::vector<ear::Speaker> speakers = ear::speakers_of(layout);
};

/// The position and extent, for any room, of an object whose place is Cartesian. `home` is 7.1.4.
[[nodiscard]] Motion motion_in_room(const ear::ObjectParameters& object, EarLayout& home);

/// What the reference renderer gives the fragment on the layout, before its own gain.
[[nodiscard]] ear::Gains vbap_gains(const Object& object, std::optional<float> snap,
                                    const EarLayout& layout);

/// Nothing, a position exception or a channel exception: in order of cost.
using Correction = std::variant<std::monostate, Position, ear::Gains>;

/// The cheapest that brings the object within 0.01 of the wanted gains, or 0.1 on a less usual
/// layout. Their level is ignored.
[[nodiscard]] Correction correction_for(const Object& object, std::optional<float> snap,
                                        const ear::Gains& wanted, const EarLayout& layout);

[[nodiscard]] double norm_of(const ear::Gains& gains);

}  // namespace mda::adm
