// What libsndfile does not tell, or tells wrongly, about files other than WAV. Each function takes
// a file of known size.
#pragma once

#include "formats/io/input_file.hpp"

namespace mda {

/// libsndfile takes a file that is cut short for a shorter one, and stops after the first stream of
/// a chained Ogg file.
void refuse_if_partly_readable(const InputFile& file);

}  // namespace mda
