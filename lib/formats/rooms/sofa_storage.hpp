// libmysofa reads only part of HDF5, in which SOFA files are stored, and does not say which part a
// file lacks. These look at the file's bytes for the cause.
#pragma once

#include <optional>
#include <string>

#include "support/input_file.hpp"

namespace mda {

/// The cause, for a message, when libmysofa cannot load the file.
[[nodiscard]] std::string why_sofa_does_not_load(const InputFile& file);

/// The cause, if the file stores a variable in a way that libmysofa turns into wrong numbers while
/// it reports success.
[[nodiscard]] std::optional<std::string> why_sofa_is_misread(const InputFile& file);

}  // namespace mda
