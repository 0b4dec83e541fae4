// A layer is planned with and without prediction, each to its exact size, and the smaller plan is
// written. So a layer is never larger than its samples written plainly.
#include <algorithm>
#include <bit>
#include <cstdlib>
#include <initializer_list>
#include <limits>
#include <stdexcept>

#include "formats/iab/dlc/base_layer.hpp"
#include "formats/iab/dlc/bit_stream.hpp"
#include "formats/iab/dlc/predictor.hpp"
#include "formats/iab/dlc/predictor_fit.hpp"

namespace mda::iab {
namespace dlc {
namespace {

// Higher orders cost every decoder time, and gain little on film sound.
constexpr unsigned order_limit = 16;

enum class LayerKind { base, extension };

struct BlockCoding {
  bool is_rice = false;
  unsigned width = 0;
  std::uint64_t bits = 0;
};

std::uint32_t magnitude_of(std::int32_t residual) {
  return std::abs(residual);
}

/// Without the signs, which cost the same in every coding.
BlockCoding rice_coding(std::span<const std::int32_t> residuals, unsigned width) {
  // Widths are near the logarithm of the mean, so the quotients sum to little.
  std::uint32_t quotients = 0;
  for (const std::int32_t residual : residuals) quotients += magnitude_of(residual) >> width;
  return {.is_rice = true, .width = width, .bits = residuals.size() * (width + 1) + quotients};
}

BlockCoding best_coding(std::span<const std::int32_t> residuals, LayerKind kind) {
  std::uint64_t sum = 0;
  std::uint32_t all_magnitudes = 0;
  std::uint32_t signs = 0;
  for (const std::int32_t residual : residuals) {
    sum += magnitude_of(residual);
    all_magnitudes |= magnitude_of(residual);
    signs += residual != 0 ? 1 : 0;
  }
  const auto plain_width = static_cast<unsigned>(std::bit_width(all_magnitudes));
  BlockCoding best{.width = plain_width, .bits = residuals.size() * plain_width};

  // The standard's syntax and DTS's parser disagree on whether an extension's Rice block of width 0
  // has signs, so none is written.
  const unsigned narrowest = kind == LayerKind::extension ? 1 : 0;
  // The best width is that of the mean, or up to two less.
  const auto mean_width = static_cast<unsigned>(std::bit_width(sum / residuals.size()));
  for (unsigned width = std::max(mean_width, narrowest + 2) - 2;
       width <= std::max(mean_width, narrowest); ++width) {
    const BlockCoding rice = rice_coding(residuals, width);
    if (rice.bits < best.bits) best = rice;
  }
  best.bits += field::block_type + field::block_width + signs;
  return best;
}

void write_plain(BitSink& out, unsigned width, std::int32_t residual) {
  const unsigned sign_bits = residual != 0 ? 1 : 0;
  const std::uint64_t is_negative = residual < 0 ? 1 : 0;
  out.put((std::uint64_t{magnitude_of(residual)} << 1) | is_negative, width + sign_bits);
}

void write_rice(BitSink& out, unsigned width, std::int32_t residual) {
  constexpr unsigned longest_run = 16;
  const std::uint64_t magnitude = magnitude_of(residual);
  auto run = static_cast<unsigned>(magnitude >> width);
  for (; run > longest_run; run -= longest_run) out.put((1U << longest_run) - 1, longest_run);
  const std::uint64_t ones = (std::uint64_t{1} << run) - 1;
  const std::uint64_t remainder = magnitude & ((std::uint64_t{1} << width) - 1);
  const std::uint64_t code = (ones << (width + 1)) | remainder;
  const unsigned sign_bits = residual != 0 ? 1 : 0;
  const std::uint64_t is_negative = residual < 0 ? 1 : 0;
  out.put((code << 1) | is_negative, run + 1 + width + sign_bits);
}

unsigned bits_of_region(const Predictor& predictor) {
  return field::region_length + field::order + predictor.order * field::code;
}

/// One way to code a layer.
class LayerPlan {
 public:
  LayerPlan(const Signal& signal, LayerKind kind, unsigned blocks,
            std::initializer_list<Region> regions)
      : blocks_(blocks),
        block_size_(signal.samples().size() / blocks),
        region_count_(regions.size()) {
    std::ranges::copy(regions, regions_.begin());
    if (regions.size() == 0) std::ranges::copy(signal.samples(), residuals_.begin());
    std::size_t first = 0;
    for (const Region& region : regions) {
      const auto residuals = std::span(residuals_).subspan(first, region.blocks * block_size_);
      if (!subtract_prediction(region.predictor, signal, first, residuals)) {
        bits_ = unusable;
        return;
      }
      bits_ += bits_of_region(region.predictor);
      first += residuals.size();
    }
    for (unsigned i = 0; i < blocks_; ++i) {
      codings_[i] = best_coding(block(i), kind);
      bits_ += codings_[i].bits;
    }
  }

  [[nodiscard]] std::uint64_t bits() const { return bits_; }

  void write(BitSink& sink) const {
    BitSink out = sink;  // A copy can stay in registers.
    out.put(region_count_, field::region_count);
    for (const Region& region : std::span(regions_).first(region_count_)) {
      out.put(region.blocks, field::region_length);
      out.put(region.predictor.order, field::order);
      for (unsigned i = 0; i < region.predictor.order; ++i)
        out.put(region.predictor.codes[i], field::code);
    }
    for (unsigned i = 0; i < blocks_; ++i) {
      const BlockCoding coding = codings_[i];
      out.put(coding.is_rice ? 1 : 0, field::block_type);
      out.put(coding.width, field::block_width);
      if (coding.is_rice) {
        for (const std::int32_t residual : block(i)) write_rice(out, coding.width, residual);
      } else if (coding.width != 0) {
        for (const std::int32_t residual : block(i)) write_plain(out, coding.width, residual);
      }
    }
    sink = out;
  }

 private:
  /// More bits than any usable plan has.
  static constexpr std::uint64_t unusable = std::numeric_limits<std::uint32_t>::max();

  [[nodiscard]] std::span<const std::int32_t> block(unsigned index) const {
    return std::span(residuals_).subspan(index * block_size_, block_size_);
  }

  unsigned blocks_;
  std::size_t block_size_;
  std::size_t region_count_;
  std::uint64_t bits_ = field::region_count;
  std::array<Region, max_regions> regions_;
  std::array<BlockCoding, max_blocks> codings_;
  std::array<std::int32_t, max_samples> residuals_;
};

void write_element(unsigned shift, std::initializer_list<const LayerPlan*> layers,
                   std::vector<std::byte>& payload) {
  std::uint64_t bits = field::rate + field::shift;
  for (const LayerPlan* layer : layers) bits += layer->bits();
  const std::size_t size = (bits + 7) / 8;
  payload.resize(size + BitSink::slack);
  BitSink out(payload.data());
  out.put(layers.size() == 2 ? 1 : 0, field::rate);
  out.put(shift, field::shift);
  for (const LayerPlan* layer : layers) layer->write(out);
  payload.resize(size);
}

/// A frame opens with no history, which a long filter turns into huge residuals. So the first block
/// may be better off with only the first stages of the lattice.
Predictor opening_predictor(const Signal& base, unsigned blocks, const Predictor& whole) {
  std::array<std::int32_t, max_base_samples> storage;
  const auto residuals = std::span(storage).first(base.samples().size() / blocks);
  Predictor best = whole;
  std::uint64_t fewest_bits = std::numeric_limits<std::uint64_t>::max();
  for (const unsigned order : {whole.order, 1U, 2U, 4U, 8U}) {
    if (order > whole.order) break;
    const Predictor shorter{.order = order, .codes = whole.codes};
    if (!subtract_prediction(shorter, base, 0, residuals)) continue;
    std::uint64_t bits = best_coding(residuals, LayerKind::base).bits;
    if (order != whole.order) bits += bits_of_region(shorter);
    if (bits < fewest_bits) {
      fewest_bits = bits;
      best = shorter;
    }
  }
  return best;
}

LayerPlan plan_predicted_base(const Signal& base, unsigned blocks, const Predictor& predictor) {
  const Predictor opening = opening_predictor(base, blocks, predictor);
  if (opening.order == predictor.order)
    return {base, LayerKind::base, blocks, {{blocks, predictor}}};
  return {base, LayerKind::base, blocks, {{1, opening}, {blocks - 1, predictor}}};
}

LayerPlan plan_base(const Signal& base, unsigned blocks, const Predictor& predictor) {
  const LayerPlan plain(base, LayerKind::base, blocks, {});
  if (predictor.order == 0) return plain;
  const LayerPlan predicted = plan_predicted_base(base, blocks, predictor);
  return predicted.bits() < plain.bits() ? predicted : plain;
}

void encode_48k(std::span<const std::int32_t> samples, unsigned blocks, unsigned shift,
                std::vector<std::byte>& payload) {
  Signal base(samples.size());
  std::ranges::transform(samples, base.samples().begin(),
                         [shift](std::int32_t sample) { return sample >> shift; });
  const LayerPlan plan = plan_base(base, blocks, fit_predictor(base.samples(), order_limit));
  write_element(shift, {&plan}, payload);
}

void encode_96k(std::span<const std::int32_t> samples, DlcNeighbours neighbours, unsigned blocks,
                unsigned shift, std::vector<std::byte>& payload) {
  Signal base(samples.size() / 2);
  downsample(samples, neighbours, shift, base.samples());
  Signal extension(samples.size());
  const std::span<std::int32_t> difference = extension.samples();
  upsample(base, difference);
  for (std::size_t n = 0; n < samples.size(); ++n)
    difference[n] = (samples[n] >> shift) - difference[n];

  const Predictor for_base = fit_predictor(base.samples(), order_limit);
  const LayerPlan own_base = plan_base(base, blocks, for_base);
  const LayerPlan plain_extension(extension, LayerKind::extension, blocks, {});

  // DTS's decoders build the filter of the extension's nth region from the base layer's nth. They
  // agree with the standard only if the two are the same, or the extension's has order 0. So the
  // base gives up its last block to carry the extension's predictor, where that pays. The
  // extension's first block is not predicted, since it opens with the interpolator's start-up.
  const Predictor for_extension =
      fit_predictor(difference.subspan(samples.size() / blocks), order_limit);
  if (for_extension.order != 0) {
    const LayerPlan carrying_base(base, LayerKind::base, blocks,
                                  {{blocks - 1, for_base}, {1, for_extension}});
    const LayerPlan predicted_extension(extension, LayerKind::extension, blocks,
                                        {{1, Predictor{}}, {blocks - 1, for_extension}});
    if (carrying_base.bits() + predicted_extension.bits() <
        own_base.bits() + plain_extension.bits()) {
      write_element(shift, {&carrying_base, &predicted_extension}, payload);
      return;
    }
  }
  write_element(shift, {&own_base, &plain_extension}, payload);
}

/// How many low bits are zero in every sample.
unsigned unused_bits(std::span<const std::int32_t> samples) {
  std::uint32_t all = 0;
  for (const std::int32_t sample : samples) all |= static_cast<std::uint32_t>(sample);
  return all == 0 ? 8 : std::countr_zero(all);
}

}  // namespace
}  // namespace dlc

void encode_dlc(std::span<const std::int32_t> samples, DlcShape shape,
                std::vector<std::byte>& payload, DlcNeighbours neighbours) {
  if (!dlc::fills(shape, samples.size()))
    throw std::invalid_argument("the samples do not fill a DLC frame");
  const unsigned shift = dlc::unused_bits(samples);
  if (shift < 8) throw std::invalid_argument("DLC audio has at most 24 bits");

  if (shape.is_96k) {
    // The base layer shares the shift, and needs fine steps even if the signal has few levels.
    dlc::encode_96k(samples, neighbours, shape.blocks, std::min(shift, 16U), payload);
  } else {
    dlc::encode_48k(samples, shape.blocks, shift, payload);
  }
}

}  // namespace mda::iab
