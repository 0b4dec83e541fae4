// Streams to make reports of.
#pragma once

#include "tools/shell.hpp"

namespace mda::test {

inline const std::string awkward_name = "</script><img src=x onerror=alert(1)> & <!--";

/// scene.mda: a bed, and object 20, which has the awkward name, comes at 0.5 s and is gone at 2.5
/// s. It moves from azimuth -90 to 30 and up to 60. damaged.mda lacks the frame at 1 s.
void write_short_program(const Shell& shell);

/// long.mda: two hours of 128 silent objects. Object n is at azimuth n + the frame's number, and
/// frames last 1.28 s.
void write_two_hours(const Shell& shell);

}  // namespace mda::test
