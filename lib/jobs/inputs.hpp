// Tells input files apart by their contents.
#pragma once

#include "formats/io/input_file.hpp"

namespace mda {

enum class InputKind { audio, mda, scene, dump, spatdif, adm };

[[nodiscard]] InputKind kind_of_input(const InputFile& file);

}  // namespace mda
