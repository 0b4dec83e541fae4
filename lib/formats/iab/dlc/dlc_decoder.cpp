// Each layer's residuals are read whole, and then turned into samples in place. DLC has no
// checksum, so damage shows only as a wrong length or as samples beyond full scale. Both are
// faults.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "formats/iab/dlc/base_layer.hpp"
#include "formats/iab/dlc/bit_stream.hpp"
#include "formats/iab/dlc/predictor.hpp"

namespace mda::iab {
namespace dlc {
namespace {

/// Takes a sign bit from the top of `bits`. A zero has none, and is the same under either sign.
std::int32_t with_sign(std::uint64_t magnitude, std::uint64_t bits) {
  const std::uint64_t is_negative = bits >> 63;
  return static_cast<std::int32_t>((magnitude ^ -is_negative) + is_negative);
}

// The block readers work on a copy of the source, which can then stay in registers.

void read_plain_block(BitSource& source, unsigned width, std::span<std::int32_t> residuals) {
  if (width == 0) {
    std::ranges::fill(residuals, 0);
    return;
  }
  BitSource in = source;
  for (std::int32_t& residual : residuals) {
    const std::uint64_t bits = in.peek();
    const std::uint64_t magnitude = bits >> (64 - width);
    residual = with_sign(magnitude, bits << width);
    in.skip(width + (magnitude != 0 ? 1 : 0));
  }
  source = in;
}

/// Returns false if a magnitude needs more than 31 bits.
bool read_rice_block(BitSource& source, unsigned width, std::span<std::int32_t> residuals) {
  // A run of ones this long still leaves room in the window for its zero, the rest and the sign.
  const unsigned longest_run = BitSource::window - width - 2;
  BitSource in = source;
  std::uint64_t all_magnitudes = 0;
  for (std::int32_t& residual : residuals) {
    std::uint64_t quotient = 0;
    std::uint64_t bits = in.peek();
    unsigned run = std::countl_zero(~bits | 1);
    while (run > longest_run) [[unlikely]] {
      quotient += longest_run;
      in.skip(longest_run);
      bits = in.peek();
      run = std::countl_zero(~bits | 1);
    }
    // The zero that ends the run is read as the remainder's top bit.
    bits <<= run;
    const std::uint64_t magnitude = ((quotient + run) << width) | (bits >> (63 - width));
    residual = with_sign(magnitude, bits << (width + 1));
    in.skip(run + 1 + width + (magnitude != 0 ? 1 : 0));
    all_magnitudes |= magnitude;
  }
  source = in;
  return all_magnitudes >> 31 == 0;
}

class ElementDecoder {
 public:
  ElementDecoder(Bytes payload, DlcShape shape) : payload_(payload), shape_(shape), in_(payload) {}

  std::optional<DlcFault> decode(std::span<std::int32_t> samples) {
    if (!fills(shape_, samples.size()))
      return fault_at(0, fmt::format("DLC cannot hold a frame of {} samples in {} blocks of {}",
                                     samples.size(), shape_.blocks, shape_.block_size));
    const unsigned rate = in_.take(field::rate);
    const unsigned shift = in_.take(field::shift);
    if (rate > 1) return fault_at(0, fmt::format("the DLC sample rate code {} is reserved", rate));
    if ((rate == 1) != shape_.is_96k)
      return fault_at(0, shape_.is_96k ? "the DLC audio is at 48 kHz in a frame of 96 kHz"
                                       : "the DLC audio is at 96 kHz in a frame of 48 kHz");

    Signal base(shape_.blocks * shape_.block_size);
    if (auto fault = read_layer(base)) return fault;
    if (!shape_.is_96k) return finish(base.samples(), shift, samples);

    Signal extension(samples.size());
    if (auto fault = read_layer(extension)) return fault;
    upsample(base, samples);
    const std::span<std::int32_t> sum = extension.samples();
    for (std::size_t n = 0; n < sum.size(); ++n)
      sum[n] = static_cast<std::int32_t>(std::int64_t{sum[n]} + samples[n]);
    return finish(sum, shift, samples);
  }

 private:
  std::optional<DlcFault> read_layer(Signal& signal) {
    const std::size_t start = byte();
    std::array<Region, max_regions> storage;
    const auto regions = std::span(storage).first(in_.take(field::region_count));
    unsigned covered = 0;
    for (Region& region : regions) {
      region.blocks = in_.take(field::region_length);
      region.predictor.order = in_.take(field::order);
      for (unsigned i = 0; i < region.predictor.order; ++i)
        region.predictor.codes[i] = static_cast<std::uint16_t>(in_.take(field::code));
      covered += region.blocks;
    }
    if (!regions.empty() && covered != shape_.blocks)
      return fault_at(start, fmt::format("the DLC predictor regions cover {} of {} blocks", covered,
                                         shape_.blocks));

    const std::size_t block_size = signal.samples().size() / shape_.blocks;
    for (unsigned block = 0; block < shape_.blocks; ++block)
      if (auto fault = read_block(signal.samples().subspan(block * block_size, block_size)))
        return fault;

    std::size_t first = 0;
    for (const Region& region : regions) {
      add_prediction(region.predictor, signal, first, region.blocks * block_size);
      first += region.blocks * block_size;
    }
    return std::nullopt;
  }

  std::optional<DlcFault> read_block(std::span<std::int32_t> residuals) {
    const std::size_t start = byte();
    const bool is_rice = in_.take(field::block_type) == 1;
    const unsigned width = in_.take(field::block_width);
    if (!is_rice)
      read_plain_block(in_, width, residuals);
    else if (!read_rice_block(in_, width, residuals))
      return fault_at(start, "a DLC block has a residual of more than 32 bits");
    if (in_.is_past_end()) return cut_short();
    return std::nullopt;
  }

  std::optional<DlcFault> finish(std::span<const std::int32_t> values, unsigned shift,
                                 std::span<std::int32_t> samples) const {
    const std::size_t used = (in_.position() + 7) / 8;
    const auto is_zero = [](std::byte padding) { return padding == std::byte{0}; };
    if (!std::ranges::all_of(payload_.subspan(used), is_zero))
      return fault_at(used, fmt::format("the DLC samples end after {} of the element's {} bytes",
                                        used, payload_.size()));

    std::int32_t lost_bits = 0;
    for (std::size_t n = 0; n < values.size(); ++n) {
      const std::int32_t value = values[n];
      const auto sample = static_cast<std::int32_t>(static_cast<std::uint32_t>(value) << shift);
      lost_bits |= (sample >> shift) ^ value;
      samples[n] = sample;
    }
    if (lost_bits != 0) return fault_at(0, "the DLC audio decodes to samples beyond full scale");
    return std::nullopt;
  }

  /// Whatever seems wrong with bits past the end, the cause is that they are missing.
  [[nodiscard]] DlcFault fault_at(std::size_t at, std::string cause) const {
    if (in_.is_past_end()) return cut_short();
    return {at, std::move(cause)};
  }

  [[nodiscard]] DlcFault cut_short() const {
    return {payload_.size(), "the DLC element ends before its last sample"};
  }

  [[nodiscard]] std::size_t byte() const { return in_.position() / 8; }

  Bytes payload_;
  DlcShape shape_;
  BitSource in_;
};

}  // namespace
}  // namespace dlc

std::optional<DlcFault> decode_dlc(Bytes payload, DlcShape shape, std::span<std::int32_t> samples) {
  std::optional<DlcFault> fault = dlc::ElementDecoder(payload, shape).decode(samples);
  if (fault) std::ranges::fill(samples, 0);
  return fault;
}

}  // namespace mda::iab
