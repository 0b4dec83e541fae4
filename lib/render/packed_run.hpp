// Finds the samples of an asset that the mixing kernel can take without their being unpacked.
#pragma once

#include <optional>

#include "mda/model.hpp"
#include "render/kernels.hpp"

namespace mda {

/// Nothing unless they are packed in 24 bits, fill whole blocks, and have room around them.
[[nodiscard]] inline std::optional<kernels::PackedRun> packed_run(const Asset& asset,
                                                                  std::size_t first,
                                                                  std::size_t count) {
  const auto* packed = std::get_if<PackedAudio>(&asset.samples);
  if (packed == nullptr || packed->data == nullptr || packed->bit >= 8 ||
      asset.encoding != Encoding::pcm24 || count % kernels::signal_block != 0) {
    return std::nullopt;
  }
  constexpr std::size_t spare = kernels::PackedRun::spare_bytes;
  const std::size_t begin = 3 * first;
  const std::size_t end = begin + 3 * count;
  if (end + spare <= packed->size) return {{packed->data + begin, packed->bit, 0}};
  if (end > packed->size || begin < spare) return std::nullopt;
  // Samples that start within a byte also end within one more.
  const auto before = static_cast<unsigned>(packed->bit == 0 ? spare : spare - 1);
  return {{packed->data + begin, packed->bit, before}};
}

}  // namespace mda
