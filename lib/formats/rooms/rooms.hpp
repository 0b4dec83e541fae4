// Users' own rooms: DTS's .cfg files, and the speakers files of the EBU's renderer.
#pragma once

#include "mda/layout.hpp"
#include "support/input_file.hpp"

namespace mda {

[[nodiscard]] Layout read_cfg(const InputFile& file);

/// The standard layout, moved and rewired as the speakers file says.
[[nodiscard]] Layout adapted_to_room(const Layout& standard, const InputFile& speakers_file);

}  // namespace mda
