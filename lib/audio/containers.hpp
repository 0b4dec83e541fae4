// What libsndfile does not tell, or tells wrongly, about files other than WAV. Each function takes
// a file of known size.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "support/input_file.hpp"

namespace mda {

/// libsndfile takes a file that is cut short for a shorter one, and stops after the first stream of
/// a chained Ogg file.
void refuse_if_partly_readable(const InputFile& file);

/// The WAV mask bit of each channel of an AIFF, CAF, FLAC or Ogg file, or 0 for a channel that has
/// none. It is empty if the file does not say, and nothing for other formats.
[[nodiscard]] std::optional<std::vector<std::uint32_t>> stated_speakers(const InputFile& file,
                                                                        std::size_t channels);

}  // namespace mda
