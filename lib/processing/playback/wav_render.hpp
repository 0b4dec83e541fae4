// Renders to a WAV file: chooses the renderer, and sets up its room.
#pragma once

#include <memory>
#include <string>

#include "formats/input.hpp"

namespace mda {

/// The input's range, with a lead-in. The writer has had all its frames, and awaits finish().
[[nodiscard]] std::unique_ptr<Writer> render_input(Input& input, const WriteRequest& request);

/// For frames that come one by one.
[[nodiscard]] std::unique_ptr<Writer> wav_writer(const WriteRequest& request);

}  // namespace mda
