// The 16-bit CRC of 6.3.2.9: polynomial 0x1021, most significant bit first, over any run of bits.
#pragma once

#include <cstdint>

#include "mda/ssl/types.hpp"

namespace mda {

/// An all-ones register with 16 zero bits appended is the same as starting from this.
inline constexpr std::uint16_t augmented_crc_start = 0x1D0F;

[[nodiscard]] std::uint16_t crc16_from(std::uint16_t start, ssl::BitRange bits) noexcept;

/// CRC-16/AUG-CCITT, which is the one that we write.
[[nodiscard]] inline std::uint16_t crc16(ssl::BitRange bits) noexcept {
  return crc16_from(augmented_crc_start, bits);
}

}  // namespace mda
