/// @file
/// Layouts from files: rooms and headphones. These calls do I/O and allocate, so they are not for
/// real time. They throw FileError, a std::runtime_error whose text names the file, the place and
/// the cause. They do not report the warnings that the tools give for a doubtful file.
#pragma once

#include <string>

#include "mda/export.h"
#include "mda/layout.hpp"

namespace mda {

/// Makes a built-in layout or "binaural" by its name, or else reads a room from a `.cfg` or SpatDIF
/// file (docs/layouts.md). It throws FileError if there is no such name or file, or if the file is
/// unusable.
[[nodiscard]] MDA_API Layout load_layout(const std::string& name_or_path);

/// Makes a layout for headphones, at 48 and 96 kHz, from the head responses in a SOFA file. With an
/// empty path it has those that come with libmysofa. It throws FileError if it cannot use the file.
[[nodiscard]] MDA_API Layout binaural_layout(const std::string& sofa_path = {});

}  // namespace mda
