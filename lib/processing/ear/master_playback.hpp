// Plays an ADM master through the EAR from its own blocks, with no conversion to frames.
#pragma once

#include "processing/ear/ear_room.hpp"
#include "processing/playback/playback.hpp"
#include "support/input_file.hpp"

namespace mda::adm {

void play_master(const InputFile& file, const ReadSettings& settings,
                 const std::vector<std::string>& selections, EarRoom& room, RenderOutput& output,
                 unsigned threads, Log& log);

}  // namespace mda::adm
