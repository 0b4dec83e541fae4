// The link between an Asset and the PCM kernels.
#pragma once

#include "bits/pcm.hpp"
#include "mda/model.hpp"

namespace mda {

/// For Encoding::pcm24 and Encoding::pcm32.
[[nodiscard]] constexpr pcm::Width width_of(Encoding encoding) {
  return encoding == Encoding::pcm32 ? pcm::Width::bits32 : pcm::Width::bits24;
}

/// False for packed audio that a caller has described wrongly.
[[nodiscard]] inline bool is_readable(const Asset& asset) {
  const auto* packed = std::get_if<PackedAudio>(&asset.samples);
  return packed == nullptr || packed->size == 0 || (packed->data != nullptr && packed->bit < 8);
}

enum class SampleFault : std::uint8_t { none, clipped, not_finite };

/// The worst that is wrong with any of them.
[[nodiscard]] SampleFault fault_in(std::span<const float> samples) noexcept;

}  // namespace mda
