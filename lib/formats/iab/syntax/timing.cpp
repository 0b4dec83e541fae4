#include "formats/iab/syntax/timing.hpp"

namespace mda::iab {
namespace {

constexpr Rate rate_table[] = {
    {0, {24, 1}, 10}, {1, {25, 1}, 10},      {2, {30, 1}, 8},        {3, {48, 1}, 5},
    {4, {50, 1}, 5},  {5, {60, 1}, 4},       {6, {96, 1}, 5},        {7, {100, 1}, 4},
    {8, {120, 1}, 4}, {9, {24000, 1001}, 0}, {10, {30000, 1001}, 0}, {11, {60000, 1001}, 0}};

/// By the number of samples that a sequence has over five of its shortest frames.
constexpr std::uint8_t longer_frames[sequence_length][sequence_length] = {
    {0, 0, 0, 0, 0}, {1, 0, 0, 0, 0}, {}, {1, 0, 1, 0, 1}, {1, 1, 0, 1, 1}};

}  // namespace

std::span<const Rate> all_rates() {
  return rate_table;
}

std::uint16_t Timing::frame_size(unsigned sequence_index) const {
  const std::uint64_t sequence = std::uint64_t{sample_rate} * sequence_length *
                                 rate.frames.denominator / rate.frames.numerator;
  return static_cast<std::uint16_t>(
      sequence / sequence_length +
      longer_frames[sequence % sequence_length][sequence_index % sequence_length]);
}

std::size_t Timing::sub_block_count() const {
  return static_cast<std::size_t>(syntax::constant::sub_blocks[rate.code].value());
}

std::array<std::uint16_t, most_sub_blocks> Timing::sub_block_sizes(std::uint16_t frame_size) const {
  const std::size_t count = sub_block_count();
  std::array<std::uint16_t, most_sub_blocks> sizes{};
  sizes.fill(static_cast<std::uint16_t>(frame_size / count));
  // The spare samples are spread evenly, from the first sub-block on.
  const std::size_t spare = frame_size % count;
  const std::size_t step = spare != 0 ? (count + spare - 1) / spare : 0;
  for (std::size_t i = 0; i < spare; ++i) ++sizes[i * step % count];
  return sizes;
}

std::optional<Timing> timing_of(const syntax::IAFrame& frame) {
  if (frame.sample_rate > 1 || frame.frame_rate >= std::size(rate_table)) return std::nullopt;
  return Timing{rate_table[frame.frame_rate], frame.sample_rate == 0 ? 48000U : 96000U};
}

}  // namespace mda::iab
