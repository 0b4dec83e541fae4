#include "model/samples.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <type_traits>

#include "bits/pcm_scalar.hpp"

namespace mda {
namespace {

template <class From, class To>
void convert_samples(std::span<const From> in, pcm::Width width, std::span<To> out) {
  if constexpr (std::is_same_v<From, To>) {
    std::copy_n(in.begin(), out.size(), out.begin());
  } else {
    for (std::size_t i = 0; i < out.size(); ++i) pcm::scalar::convert(in[i], width, out[i]);
  }
}

template <class Sample>
void read_as(const Asset& asset, std::size_t first, std::span<Sample> out) {
  const std::size_t count = is_readable(asset) ? sample_count(asset) : 0;
  const std::size_t available = first < count ? std::min(count - first, out.size()) : 0;
  std::fill(out.begin() + static_cast<std::ptrdiff_t>(available), out.end(), Sample{});
  if (available == 0) return;

  out = out.first(available);
  const pcm::Width width = width_of(asset.encoding);
  if (const auto* packed = std::get_if<PackedAudio>(&asset.samples)) {
    pcm::unpack(packed->data + first * pcm::bytes_per_sample(width), packed->bit, width, out);
  } else if (const auto* floats = std::get_if<std::span<const float>>(&asset.samples)) {
    convert_samples(floats->subspan(first), width, out);
  } else if (const auto* integers = std::get_if<std::span<const std::int32_t>>(&asset.samples)) {
    convert_samples(integers->subspan(first), width, out);
  }
}

}  // namespace

SampleFault fault_in(std::span<const float> samples) noexcept {
  // Without their signs, floats sort as their bits do, with NaNs last. This loop vectorises.
  std::int32_t peak = 0;
  for (const float sample : samples)
    peak = std::max(peak, std::bit_cast<std::int32_t>(sample) & INT32_MAX);
  if (peak > std::bit_cast<std::int32_t>(std::numeric_limits<float>::max()))
    return SampleFault::not_finite;
  return peak > std::bit_cast<std::int32_t>(1.0F) ? SampleFault::clipped : SampleFault::none;
}

std::size_t sample_count(const Asset& asset) noexcept {
  if (asset.encoding == Encoding::other) return 0;
  if (const auto* packed = std::get_if<PackedAudio>(&asset.samples)) {
    return asset.encoding == Encoding::pcm24 ? packed->size / 3 : packed->size / 4;
  }
  if (const auto* floats = std::get_if<std::span<const float>>(&asset.samples)) {
    return floats->size();
  }
  return std::get_if<std::span<const std::int32_t>>(&asset.samples)->size();
}

void read_samples(const Asset& asset, std::size_t first, std::span<float> out) noexcept {
  read_as(asset, first, out);
}

void read_samples(const Asset& asset, std::size_t first, std::span<std::int32_t> out) noexcept {
  read_as(asset, first, out);
}

}  // namespace mda
