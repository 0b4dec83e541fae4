#pragma once

#include <string>

namespace mda {

/// macOS spells é as e and an accent, and other systems as one character. If nothing has this
/// path, but something has it in the other spelling, that is returned. Latin letters only.
[[nodiscard]] std::string spelt_as_on_disk(const std::string& path);

}  // namespace mda
