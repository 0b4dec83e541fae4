// How long an IAB frame is, and how it is divided (10.3).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "formats/iab/syntax/wire.hpp"
#include "mda/live.hpp"

namespace mda::iab {

struct Rate {
  std::uint8_t code = 0;
  FrameRate frames;
  std::uint8_t dlc_blocks = 0;  ///< 0 where DLC is not defined.

  /// Its frames differ in length, in a sequence of five. Only the draft of 2026 has such rates.
  [[nodiscard]] bool has_sequence() const { return code >= 10; }
};

inline constexpr unsigned sequence_length = 5;
inline constexpr std::size_t most_sub_blocks = 8;
/// ST 429-18 shares this out among the frames, as a limit on each.
inline constexpr std::uint64_t cinema_bytes_per_second = 18'750'000;

/// By their codes.
[[nodiscard]] std::span<const Rate> all_rates();

/// What stays the same throughout a programme.
struct Timing {
  Rate rate;
  std::uint32_t sample_rate = 48000;

  [[nodiscard]] std::uint16_t frame_size(unsigned sequence_index = 0) const;
  [[nodiscard]] std::size_t sub_block_count() const;
  /// Only the first sub_block_count() are used.
  [[nodiscard]] std::array<std::uint16_t, most_sub_blocks> sub_block_sizes(
      std::uint16_t frame_size) const;
};

/// Nothing if either rate's code is reserved.
[[nodiscard]] std::optional<Timing> timing_of(const syntax::IAFrame& frame);

}  // namespace mda::iab
