// The renders of mdadec that involve ADM: of an ADM file, or of an MDA stream with the EAR.
#pragma once

#include <optional>
#include <string>

#include "formats/io/input_file.hpp"
#include "jobs/render.hpp"

namespace mda {

/// Nothing if the job is for an MDA stream and the MDA renderer; the input is then still unread.
[[nodiscard]] std::optional<std::string> render_with_adm(const RenderJob& job,
                                                         const InputFile& file, Log& log);

}  // namespace mda
