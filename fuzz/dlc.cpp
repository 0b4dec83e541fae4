// DLC: any bytes decode safely or give a fault within them, and any samples come back exactly.
#include "formats/iab/dlc/dlc.hpp"

#include <algorithm>

#include "harness.hpp"

namespace mda::fuzz {
namespace {

void expect_lossless(const std::vector<std::int32_t>& samples, iab::DlcShape shape,
                     iab::DlcNeighbours neighbours) {
  std::vector<std::byte> payload;
  iab::encode_dlc(samples, shape, payload, neighbours);
  // A plain sample has at most 25 bits, or 27 in the extension, and 96 kHz has half as many again.
  const std::size_t bits_each = shape.is_96k ? 40 : 25;
  require(payload.size() <= samples.size() * bits_each / 8 + 20, "no larger than plain blocks");
  std::vector<std::int32_t> decoded(samples.size());
  require(!iab::decode_dlc(payload, shape, decoded), "what was encoded decodes");
  require(decoded == samples, "the samples are exact");
}

/// 24-bit samples, repeated to fill the frame. `bytes` is not empty.
std::vector<std::int32_t> as_samples(Bytes bytes, std::size_t count) {
  std::vector<std::int32_t> samples(count);
  std::size_t next = 0;
  for (std::int32_t& sample : samples)
    for (const int shift : {8, 16, 24})
      sample |= std::to_integer<std::int32_t>(bytes[next++ % bytes.size()]) << shift;
  return samples;
}

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  if (size < 3) return 0;
  // Two bytes give the shape. Tiny blocks are not in the standard, but let short inputs go far.
  const iab::DlcShape shape{.blocks = 4U + (data[0] >> 1) % 7U,
                            .block_size = 1U + data[1] % 200U,
                            .is_96k = data[0] % 2 == 1};
  const Bytes payload = std::as_bytes(std::span(data, size)).subspan(2);

  std::vector<std::int32_t> samples(shape.blocks * shape.block_size * (shape.is_96k ? 2 : 1), 1);
  if (const auto fault = iab::decode_dlc(payload, shape, samples)) {
    fuzz::require(fault->byte <= payload.size(), "a fault has a place");
    fuzz::require(std::ranges::count(samples, 0) == std::ssize(samples), "a fault leaves silence");
  } else {
    for (std::int32_t& sample : samples) sample &= ~0xFF;
    fuzz::expect_lossless(samples, shape, {});
  }

  samples = fuzz::as_samples(payload, samples.size());
  const auto neighbour = std::span(samples).first(size % samples.size());
  fuzz::expect_lossless(samples, shape, {.before = neighbour, .after = neighbour});
  return 0;
}
