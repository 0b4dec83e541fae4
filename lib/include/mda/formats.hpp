// Reading the files that people keep beside their streams. These calls do I/O, allocate and throw.
#pragma once

#include <string>

#include "mda/export.h"
#include "mda/layout.hpp"

namespace mda {

/// A built-in layout or "binaural" by its name, or else a room from a file (docs/layouts.md).
/// Throws std::runtime_error, whose text names the file, the line and the cause.
[[nodiscard]] MDA_API Layout load_layout(const std::string& name_or_path);

/// For headphones. With no file, it has the head responses that come with libmysofa.
[[nodiscard]] MDA_API Layout binaural_layout(const std::string& sofa_path = {});

}  // namespace mda
