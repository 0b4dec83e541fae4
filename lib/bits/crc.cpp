#include "bits/crc.hpp"

#include <boost/crc.hpp>

namespace mda {
namespace {

constexpr std::uint16_t polynomial = 0x1021;

std::uint16_t crc_of_bits(std::uint16_t start, ssl::BitRange bits) {
  boost::crc_basic<16> crc(polynomial, start);
  for (std::uint64_t bit = bits.begin; bit < bits.end; ++bit) {
    crc.process_bit((std::to_integer<unsigned>(bits.data[bit / 8]) >> (7 - bit % 8) & 1) != 0);
  }
  return crc.checksum();
}

using ByteCrc = boost::crc_optimal<16, polynomial>;

// Boost builds its table on first use, under a lock. This gets that done before any audio thread.
[[maybe_unused]] const std::uint16_t first_use =
    boost::crc<16, polynomial, 0, 0, false, false>("", 1);

}  // namespace

std::uint16_t crc16_from(std::uint16_t start, ssl::BitRange bits) noexcept {
  const std::uint64_t whole_begin = std::min((bits.begin + 7) / 8 * 8, bits.end);
  const std::uint64_t whole_end = std::max(bits.end / 8 * 8, whole_begin);
  ByteCrc whole(crc_of_bits(start, {bits.data, bits.begin, whole_begin}));
  whole.process_bytes(bits.data + whole_begin / 8, (whole_end - whole_begin) / 8);
  return crc_of_bits(whole.checksum(), {bits.data, whole_end, bits.end});
}

}  // namespace mda
