// Users' own rooms and heads: DTS's .cfg files, the speakers files of the EBU's renderer, and SOFA.
#pragma once

#include <string>

#include "mda/layout.hpp"
#include "support/input_file.hpp"
#include "support/log.hpp"

namespace mda {

[[nodiscard]] Layout read_cfg(const InputFile& file, Log& log);

/// The standard layout, moved and rewired as the speakers file says.
[[nodiscard]] Layout adapted_to_room(const Layout& standard, const InputFile& speakers_file,
                                     Log& log);

/// As binaural_layout(), and tells the log what is doubtful about the SOFA file.
[[nodiscard]] Layout headphone_layout(const std::string& sofa_path, Log& log);

}  // namespace mda
