// A scratch folder with audio, and what a stream says about each of its objects.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "flow/timeline/path.hpp"
#include "tools/shell.hpp"

namespace mda::test {

/// An object's values by the sample at which they are due, which is the end of each slice.
using Trail = std::map<std::uint64_t, Motion>;

/// One wire code of each.
inline constexpr double azimuth_step = 180.0 / 2048;
inline constexpr double elevation_step = 90.0 / 1023;
inline constexpr double radius_step = 1.0 / 2047;
inline constexpr double gain_step = 0.25;

/// To half a wire code, as rounding allows.
void check_motion(const Motion& got, const Motion& wanted);

struct Stage : Shell {
  /// ones.wav holds 0.5 for 0.2 s; mono.wav and six.wav hold noise for 0.1 s.
  Stage();

  /// Writes scene.osc, with /spatdif/ in front of each line and /spatdif/source/a/ in place of a
  /// leading full stop.
  void write_osc(const std::string& lines) const;
  /// Encodes that to scene.mda, which must be valid. Returns the messages.
  std::string play(const std::string& lines, const std::string& options = "") const;
  Signal heard() const { return render("scene.mda --layout mono").channels[0]; }
  /// By name, or by id if there is none.
  std::map<std::string, Trail> trails(const std::string& stream = "scene.mda") const;
};

}  // namespace mda::test
