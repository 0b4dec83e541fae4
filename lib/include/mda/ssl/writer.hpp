/// @file
/// What generated writers write to. Each object is for one thread at a time. What lies between
/// `cond` and `endcond` marks is for generated code.
#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "mda/ssl/memory.hpp"
#include "mda/ssl/types.hpp"

namespace mda::ssl {

/// Computes a `@checksum` field from the bits that it follows, which last only for the call.
using ChecksumFunction = std::uint16_t (*)(BitRange);

/// The function of `@checksum(crc16)`, unless the grammar is given another: CRC-16/AUG-CCITT.
[[nodiscard]] inline std::uint16_t crc16(BitRange bits) noexcept {
  unsigned crc = 0x1D0F;
  for (std::uint64_t i = bits.begin; i < bits.end; ++i) {
    const unsigned bit = std::to_integer<unsigned>(bits.data[i / 8]) >> (7 - i % 8);
    crc = crc << 1 ^ (((crc >> 15 ^ bit) & 1) != 0 ? 0x1021U : 0U);
  }
  return static_cast<std::uint16_t>(crc);
}

/// Makes bytes in their final place, which spares PCM a copy.
class ByteProducer {
 public:
  virtual ~ByteProducer() = default;
  /// Writes the bytes of the next ByteView that has a size and no data. They start `bit` bits into
  /// `out[0]`, and it must keep the bits before them.
  virtual void produce(std::byte* out, unsigned bit) noexcept = 0;
};

/// What a generated `write_` function writes to, most significant bit first. It never throws. The
/// first failure sticks, and what was written is then of no use.
class BitWriter {
 public:
  /// Stores are eight bytes wide, so the buffer must allow this much beyond the data.
  static constexpr std::size_t slack = 16;

  /// Starts at the beginning of the buffer, and grows it as needed. The buffer and the producer are
  /// borrowed. Without a producer, a ByteView that has a size and no data is a failure.
  explicit BitWriter(ByteBuffer& buffer, ByteProducer* producer = nullptr)
      : buffer_(buffer), producer_(producer) {}

  /// Whether nothing has failed so far.
  [[nodiscard]] bool ok() const { return failure_.fault == Fault::none; }
  /// The first failure, or one with Fault::none.
  [[nodiscard]] const Failure& failure() const { return failure_; }
  /// The number of bits written.
  [[nodiscard]] std::uint64_t position() const { return 8 * size_ + pending_; }
  /// All that was written, padded with zeros to a whole byte. It views the buffer, until more is
  /// written there. This stores the last bits, which can fill the buffer, so check ok() after it.
  [[nodiscard]] std::span<const std::byte> written() {
    spill();
    return {buffer_.data(), static_cast<std::size_t>((position() + 7) / 8)};
  }

  /// @cond
  MDA_SSL_INLINE void enter(const char* name) {
    if (name[0] != '.') field_ = name;
  }

  MDA_SSL_INLINE bool require(const char* name, bool holds) {
    if (!holds) fail(Fault::bad_value, name);
    return holds;
  }

  template <class T>
  MDA_SSL_INLINE void assign(const char* name, Int number, T& value) {
    value = narrow<T>(number);
    require(name, Int(value) == number);
  }

  template <class T>
  MDA_SSL_INLINE void integer(const char* name, Int width, T value) {
    if (!require(name, fits(value, width, std::is_signed_v<T>))) return;
    const std::uint64_t bits = Int(value).bits();
    if (width > 32) put(bits >> 32, width.bits() - 32);
    put(bits, width > 32 ? 32 : width.bits());
  }

  template <class Low>
  void integer(const char* name, Int width, const Wide<Low>& value) {
    if (!require(name, width.bits() <= UINT32_MAX)) return;
    const bool has_sign = std::is_signed_v<Low> && width != 0;
    for (std::uint64_t i = width.bits() - (has_sign ? 1 : 0); i < 8 * value.bytes_held(); ++i) {
      if (!require(name, value.bit(i) == (has_sign && value.is_negative()))) return;
    }
    for (std::uint64_t i = width.bits(); i > 0 && ok(); --i) put(value.bit(i - 1) ? 1 : 0, 1);
  }

  MDA_SSL_INLINE void short_byte(const char* name, Int width, const ByteView& value) {
    if (require(name, value.size() == 1)) integer(name, width, value[0]);
  }

  MDA_SSL_INLINE void bytes(const ByteView& value) {
    if (!value.empty()) append(value);
  }

  MDA_SSL_INLINE void align() {
    if (const std::uint64_t width = (origin_ - pending_) % 8; width != 0) put(0, width);
  }

  [[nodiscard]] std::uint64_t open_payload() { return std::exchange(origin_, position()); }
  MDA_SSL_INLINE void close_payload(const ByteView& surplus) {
    align();
    bytes(surplus);
  }
  [[nodiscard]] std::uint64_t origin() const { return origin_; }
  /// Brings a closed payload up to the size that its struct states, with zeros.
  void fill_payload(const char* name, Int size) {
    const std::uint64_t used = (position() - origin_) / 8;
    if (!require(name, size.bits() >= used && size.bits() <= UINT32_MAX)) return;
    for (std::uint64_t i = used; i < size.bits() && ok(); ++i) put(0, 8);
  }
  void restore(std::uint64_t origin) { origin_ = origin; }

  template <class T>
  [[nodiscard]] T checksum(std::uint64_t start, ChecksumFunction function, T /*stored*/) {
    spill();
    return ok() ? static_cast<T>(function({buffer_.data(), start, position()})) : T{};
  }

  template <class T>
  [[nodiscard]] std::optional<T> checksum(std::uint64_t start, ChecksumFunction function,
                                          std::optional<T> stored) {
    return stored ? std::optional<T>(checksum(start, function, *stored)) : stored;
  }
  /// @endcond

 private:
  /// The low `width` bits, up to 32.
  MDA_SSL_INLINE void put(std::uint64_t bits, std::uint64_t width) {
    recent_ = recent_ << width | (bits & ((std::uint64_t{1} << width) - 1));
    pending_ += width;
    if (pending_ >= 32) spill();
  }

  /// Stores the pending bits, and zeros after them. Those of an unfinished byte stay pending.
  MDA_SSL_INLINE void spill() {
    if (size_ >= room_ && !make_room(0)) [[unlikely]]
      return;
    auto* out = reinterpret_cast<unsigned char*>(data_) + size_;
    const std::uint64_t word = recent_ << (63 - pending_) << 1;
    size_ += pending_ / 8;
    pending_ %= 8;
    detail::store_big_endian(out, word);
  }

  void append(ByteView value) noexcept;
  [[gnu::cold]] bool make_room(std::size_t more) noexcept;
  [[gnu::cold]] void fail(Fault fault, const char* name) noexcept;

  ByteBuffer& buffer_;
  ByteProducer* producer_;
  std::byte* data_ = nullptr;
  std::uint64_t size_ = 0;     ///< Finished bytes in the buffer.
  std::uint64_t room_ = 0;     ///< Below this size a store fits.
  std::uint64_t recent_ = 0;   ///< The latest bits, the last one lowest.
  std::uint64_t pending_ = 0;  ///< How many of them follow the finished bytes.
  std::uint64_t origin_ = 0;
  const char* field_ = "";
  Failure failure_;
};

/// @cond

/// Stands in for a BitWriter, to measure a payload.
class BitCounter {
 public:
  [[nodiscard]] std::uint64_t bytes_counted() const { return position_ / 8; }

  [[nodiscard]] bool ok() const { return ok_; }
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void enter(const char* /*name*/) {}
  bool require(const char* /*name*/, bool holds) {
    ok_ = ok_ && holds;
    return holds;
  }
  template <class T>
  void assign(const char* /*name*/, Int number, T& value) {
    value = narrow<T>(number);
  }
  template <class T>
  void integer(const char* /*name*/, Int width, T /*value*/) {
    position_ += width.bits();
  }
  void short_byte(const char* /*name*/, Int width, const ByteView& /*value*/) {
    position_ += width.bits();
  }
  void bytes(const ByteView& value) { position_ += 8 * std::uint64_t{value.size()}; }
  void align() { position_ += (origin_ - position_) % 8; }
  [[nodiscard]] std::uint64_t open_payload() { return std::exchange(origin_, position_); }
  void close_payload(const ByteView& surplus) {
    align();
    bytes(surplus);
  }
  [[nodiscard]] std::uint64_t origin() const { return origin_; }
  [[nodiscard]] std::uint64_t payload_bytes() const { return (position_ - origin_) / 8; }
  void fill_payload(const char* /*name*/, Int size) {
    if (size > 0) position_ = std::max(position_, origin_ + 8 * size.bits());
  }
  void restore(std::uint64_t origin) { origin_ = origin; }
  template <class T>
  [[nodiscard]] T checksum(std::uint64_t /*start*/, ChecksumFunction /*function*/, T stored) const {
    return stored;
  }

 private:
  std::uint64_t position_ = 0;
  std::uint64_t origin_ = 0;
  bool ok_ = true;
};

/// @endcond

MDA_SSL_OUTLINE void BitWriter::append(ByteView value) noexcept {
  spill();
  if (size_ + value.size() >= room_ && !make_room(value.size())) return;
  const auto bit = static_cast<unsigned>(pending_);
  const auto leading = static_cast<std::byte>(recent_ << (8 - bit));
  const auto mask = static_cast<std::byte>(0xFF00U >> bit);
  std::byte* out = data_ + size_;
  std::byte& last = out[value.size()];

  if (value.data() == nullptr) {
    if (!require(".", producer_ != nullptr)) return;
    last = std::byte{};
    out[0] = leading;
    producer_->produce(out, bit);
  } else if (value.bit() == bit) {
    last = std::byte{};
    std::memcpy(out, value.data(), value.size() + (bit != 0 ? 1 : 0));
    out[0] = leading | (out[0] & ~mask);
  } else {
    // The bytes of the output are those of a view that starts `bit` bits short of the second byte.
    const unsigned start = 8 + value.bit() - bit;
    ByteView(value.data() + start / 8, value.size() - 1, start % 8).copy_to(out + 1);
    out[0] = leading | static_cast<std::byte>(value[0] >> bit);
    last = static_cast<std::byte>(value[value.size() - 1] << (8 - bit));
  }
  last &= mask;
  recent_ = std::to_integer<std::uint64_t>(last) >> (8 - bit);
  size_ += value.size();
}

MDA_SSL_OUTLINE bool BitWriter::make_room(std::size_t more) noexcept {
  const auto used = static_cast<std::size_t>(size_);
  if (!ok() || !buffer_.reserve(used + more + slack, used)) {
    fail(Fault::no_memory, ".");
    pending_ = 0;
    return false;
  }
  data_ = buffer_.data();
  room_ = buffer_.capacity() - slack + 1;
  return true;
}

MDA_SSL_OUTLINE void BitWriter::fail(Fault fault, const char* name) noexcept {
  if (!ok()) return;
  enter(name);
  failure_ = {fault, field_, position()};
  room_ = 0;
}

}  // namespace mda::ssl
