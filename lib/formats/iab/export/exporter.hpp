// Writes any programme as IAB frames: one bed that never changes, and objects at unity gain.
//
//     slices -> voices -> track mixer -> (track resampler) -> frame packer -> frame output
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "flow/frames.hpp"
#include "support/output_file.hpp"

namespace mda::iab {

enum class Delivery {
  imf,     ///< ST 2067-201, with PCM.
  cinema,  ///< ST 429-18, with DLC.
};

/// `settings` are borrowed. `video_rate` gives the input's own rate, and may be empty.
/// The frames start `skipped_seconds` into the input.
[[nodiscard]] std::unique_ptr<Writer> exporter(
    Delivery delivery, const OutputName& output, const WriteSettings& settings,
    const std::function<std::optional<FrameRate>()>& video_rate, double skipped_seconds, Log& log);

}  // namespace mda::iab
