// mdadump's view of an ADM file.
#pragma once

#include <string>

#include "formats/io/input_file.hpp"
#include "formats/text/json_writer.hpp"
#include "jobs/inspect.hpp"

namespace mda {

/// Returns the text, or with InspectJob::json writes to `json`. Every programme's references are
/// followed, so bad ADM throws Error, and then nothing was written.
[[nodiscard]] std::string summarise_adm(const InspectJob& job, const InputFile& file,
                                        JsonWriter& json);

}  // namespace mda
