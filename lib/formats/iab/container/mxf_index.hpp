// An MXF file's index table (ST 377-1, clause 11). It is read only after damage, to tell how many
// frames were lost.
#pragma once

#include <cstdint>
#include <vector>

#include "support/input_file.hpp"

namespace mda::iab {

/// Each frame's distance in bytes from the first. Empty if the file has no usable index.
/// `header` is the position of the header partition, and `footer` the footer's offset from that.
[[nodiscard]] std::vector<std::uint64_t> read_frame_offsets(const InputFile& file,
                                                            std::uint64_t header,
                                                            std::uint64_t footer);

}  // namespace mda::iab
