// What mdadec does with ADM, and with the EAR.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "formats/io/input_file.hpp"
#include "jobs/render.hpp"

namespace mda {

/// Does the job and says what was written; or nothing, if it is one for the MDA renderer.
[[nodiscard]] std::optional<std::string> render_with_ear(const RenderJob& job,
                                                         const InputFile& file, Log& log);

using StreamWork = std::function<void(const RenderJob&, const InputFile&, Log&)>;

/// Gives `work` the input, or if that is ADM, a conversion of it in a temporary file.
void with_input_as_stream(const RenderJob& job, const InputFile& file, Log& log,
                          const StreamWork& work);

}  // namespace mda
