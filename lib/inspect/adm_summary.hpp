// mdadump's view of an ADM file.
#pragma once

#include <string>

#include "support/input_file.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

/// Writes to `out` or, if that is null, returns the text. Every programme's references are
/// followed first, so if bad ADM is refused, nothing has been written.
[[nodiscard]] std::string summarise_adm(const InputFile& file, JsonWriter* out);

}  // namespace mda
