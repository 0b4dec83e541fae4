// Plays frames through the EAR. Each slice stands for one ADM block, with the values that an export
// to ADM would give it.
#pragma once

#include "processing/ear/ear_room.hpp"
#include "processing/playback/engine.hpp"
#include "support/log.hpp"

namespace mda::adm {

/// The room must outlive it. `name` is the input's.
[[nodiscard]] std::unique_ptr<Engine> ear_engine(EarRoom& room, const std::string& name, Log& log);

}  // namespace mda::adm
