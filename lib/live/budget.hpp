// What fits in a frame under the limits, counting each channel in use as if it were not silent.
#pragma once

#include <algorithm>
#include <cstddef>

#include "live/change.hpp"
#include "mda/diagnostics.hpp"

namespace mda {

class Budget {
 public:
  Budget(const Limits& limits, std::size_t audio_bytes_per_channel)
      // An arena that grows in blocks loses a little at the end of each.
      : limit_{limits.frame_bytes, limits.metadata_bytes / 8 * 7},
        asset_{audio_bytes_per_channel + asset_header.bytes, asset_header.memory} {}

  /// How many slices of these entities each limit allows.
  [[nodiscard]] std::size_t slices_by_bytes(const Cost& entities, std::size_t channels) const {
    return left(limit_.bytes, header.bytes + channels * asset_.bytes) /
           (entities.bytes + slice_header.bytes);
  }
  [[nodiscard]] std::size_t slices_by_memory(const Cost& entities, std::size_t channels) const {
    return left(limit_.memory, header.memory + channels * asset_.memory) /
           (entities.memory + slice_header.memory);
  }
  [[nodiscard]] std::size_t slices(const Cost& entities, std::size_t channels) const {
    return std::min(slices_by_bytes(entities, channels), slices_by_memory(entities, channels));
  }

  Cost header;  ///< Of a frame with the programme's extensions and nothing else.

 private:
  // Their packets, and the structs that a writer or a reader makes for them.
  static constexpr Cost asset_header{80, 320};
  static constexpr Cost slice_header{4, 256};

  static std::size_t left(std::size_t limit, std::size_t used) {
    return limit - std::min(used, limit);
  }

  Cost limit_;
  Cost asset_;
};

}  // namespace mda
