// A folder with one IAB frame in each file, and the frame's number in the file's name.
#pragma once

#include <memory>
#include <string>

#include "formats/iab/container/frame_reader.hpp"

namespace mda::iab {

/// If so, its frames are added to the FilesRead.
[[nodiscard]] bool is_frame_folder(const std::string& path);

/// Throws if the folder holds several sequences.
[[nodiscard]] std::unique_ptr<FrameReader> open_frame_folder(const InputFile& folder, Log& log);

}  // namespace mda::iab
