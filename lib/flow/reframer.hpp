// Trims a flow of frames to the sample, or cuts it into frames of another length.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "flow/frames.hpp"
#include "mda/live.hpp"

namespace mda {

struct Framing {
  std::optional<FrameRate> rate;
  std::optional<std::uint16_t> size;

  [[nodiscard]] bool is_chosen() const { return rate || size; }
  /// Nothing if neither was chosen.
  [[nodiscard]] std::optional<FrameRate> rate_at(std::uint32_t sample_rate) const {
    return size ? FrameRate{sample_rate, *size} : rate;
  }
};

/// Unknown packets, extensions and surplus bytes go with the first piece of whatever held them.
/// `name` is the input's, for messages.
[[nodiscard]] SourcePointer reframed(SourcePointer source, TimeRange range, Framing framing,
                                     std::string name);

}  // namespace mda
