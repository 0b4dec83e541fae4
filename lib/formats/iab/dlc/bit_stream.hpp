// Bits in and out, most significant first, through a 64-bit register. The generated codec's reader
// checks every field; here a field is a sample, so the caller checks once a block.
#pragma once

#include <boost/endian/conversion.hpp>
#include <cstdint>

#include "mda/basics.hpp"

namespace mda::iab::dlc {

/// Reads zeros past the end.
class BitSource {
 public:
  /// How many bits of a peek() are valid.
  static constexpr unsigned window = 56;

  explicit BitSource(Bytes bytes) : bytes_(bytes) {}

  /// The coming bits, with the next one at the top.
  [[nodiscard]] std::uint64_t peek() {
    // Bits that were loaded but not counted are loaded again in the same place, which is harmless.
    held_ |= load(next_) >> count_;
    next_ += (63 - count_) / 8;
    count_ |= window;
    return held_;
  }

  /// Passes at most `window` bits of the last peek().
  void skip(unsigned bits) {
    held_ <<= bits;
    count_ -= bits;
  }

  /// At most 32 bits.
  [[nodiscard]] std::uint32_t take(unsigned bits) {
    const std::uint64_t value = top(peek(), bits);
    skip(bits);
    return static_cast<std::uint32_t>(value);
  }

  /// The first `bits` bits of `word`; there may be none.
  [[nodiscard]] static std::uint64_t top(std::uint64_t word, unsigned bits) {
    return (word >> 1) >> (63 - bits);
  }

  [[nodiscard]] std::size_t position() const { return 8 * next_ - count_; }
  [[nodiscard]] bool is_past_end() const { return position() > 8 * bytes_.size(); }

 private:
  [[nodiscard]] std::uint64_t load(std::size_t at) const {
    if (at + 8 <= bytes_.size()) [[likely]]
      return boost::endian::load_big_u64(reinterpret_cast<const unsigned char*>(&bytes_[at]));
    std::uint64_t word = 0;
    for (unsigned shift = 56; at < bytes_.size(); ++at, shift -= 8)
      word |= std::to_integer<std::uint64_t>(bytes_[at]) << shift;
    return word;
  }

  Bytes bytes_;
  std::size_t next_ = 0;
  std::uint64_t held_ = 0;
  unsigned count_ = 0;
};

/// Writes to memory that has room for all the bits and `slack` bytes more. The last byte is always
/// padded with zeros.
class BitSink {
 public:
  static constexpr std::size_t slack = 8;
  static constexpr unsigned window = 56;

  explicit BitSink(std::byte* out) : out_(out) {}

  /// From 1 to `window` bits, which must hold `value`.
  void put(std::uint64_t value, unsigned bits) {
    held_ = (held_ << bits) | value;
    count_ += bits;
    boost::endian::store_big_u64(reinterpret_cast<unsigned char*>(out_), held_ << (64 - count_));
    out_ += count_ / 8;
    count_ %= 8;
  }

 private:
  std::byte* out_;
  std::uint64_t held_ = 0;
  unsigned count_ = 0;
};

}  // namespace mda::iab::dlc
