#pragma once

#include <optional>

#include "render/ear/screen.hpp"
#include "support/input_file.hpp"

namespace mda::adm {

/// The screen of a speakers file: the default one if it names none, and nothing for `screen: null`.
[[nodiscard]] std::optional<ear::ScreenEdges> screen_of_room(const InputFile& speakers_file);

}  // namespace mda::adm
