// How a place in ADM's room becomes one MDA fragment.
//
// No direction suits every layout: the rear corner is at 110° on 5.1 and at 135° on 7.1.4, and a
// point on a raised wall needs four loudspeakers where VBAP has three. So the fragment stands where
// it is heard on 7.1.4, and has an exception for each usual layout on which that would be wrong.
// One fragment has unit power in every room. Two would add up by 3 dB wherever they fold together.
#pragma once

#include <optional>

#include "flow/timeline/path.hpp"
#include "render/ear/gain_calculator.hpp"
#include "render/kernels.hpp"
#include "render/room.hpp"

namespace mda::adm {

/// The layouts on which a place in the room is checked. The last of the first list is 7.1.4.
inline constexpr std::array<const char*, 3> usual_layouts = {"0+2+0", "0+5+0", "4+7+0"};
inline constexpr std::array<const char*, 3> less_usual_layouts = {"0+7+0", "2+5+0", "4+5+0"};

/// A layout on which the EAR's gains are wanted, as each renderer knows it.
struct EarLayout {
  explicit EarLayout(Layout given, bool less_usual = false);

  Layout layout;
  ear::GainCalculator calculator;
  Room room;
  bool is_less_usual;  ///< It matters only to Cartesian objects, and has a wider tolerance.
  std::vector<ear::Speaker> speakers = ear::speakers_of(layout);
  std::vector<Vec3> directions;  ///< The nominal one of each loudspeaker.
};

/// The position and extent, for any room, of an object whose place is Cartesian. `home` is 7.1.4.
[[nodiscard]] Motion motion_in_room(const ear::ObjectParameters& object, EarLayout& home);

using VbapGains = std::array<float, padded_size(ear::max_speakers)>;

/// What the reference renderer gives the fragment on the layout, before its own gain.
[[nodiscard]] VbapGains vbap_gains(const Object& object, std::optional<float> snap,
                                   const EarLayout& layout);

/// In order of cost.
enum class Correction : std::uint8_t { none, position_exception, channel_exception };

/// The cheapest that brings the object within 0.01 of the wanted gains, or 0.1 on a less usual
/// layout. Their level is ignored.
[[nodiscard]] Correction correction_for(const Object& object, std::optional<float> snap,
                                        const ear::Gains& wanted, const EarLayout& layout);

/// Whether a correction that suits both ends of a ramp suits all of it: they are near each other,
/// and among the same loudspeakers.
[[nodiscard]] bool is_short_move(const ear::Gains& from, const ear::Gains& to);

/// The contents of an exception that gives those gains.
[[nodiscard]] Position position_for(const ear::Gains& wanted, const EarLayout& layout);
[[nodiscard]] List<ChannelGain> channel_gains_for(const ear::Gains& wanted, const EarLayout& layout,
                                                  Arena& arena);

[[nodiscard]] double norm_of(const ear::Gains& gains);

}  // namespace mda::adm
