// IAB frames in one file or pipe, bare or in MXF.
#pragma once

#include <memory>

#include "formats/iab/container/frame_reader.hpp"

namespace mda::iab {

[[nodiscard]] std::unique_ptr<FrameReader> open_frame_stream(const InputFile& file, Log& log);

}  // namespace mda::iab
