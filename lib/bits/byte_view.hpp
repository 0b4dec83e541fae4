// Bytes that may start in the middle of a byte, as strings and PCM do in MDA.
#pragma once

#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

/// For the functions of packed integers, optional items and the like, which are tiny and hot.
#ifdef __OPTIMIZE__
#define MDA_SSL_INLINE [[gnu::always_inline]] inline
#else
#define MDA_SSL_INLINE inline
#endif

namespace mda::ssl {

class ByteView {
 public:
  constexpr ByteView() = default;
  constexpr ByteView(const std::byte* data, std::size_t size, unsigned bit = 0)
      : data_(data), size_(static_cast<std::uint32_t>(size)), bit_(bit) {}
  explicit constexpr ByteView(std::span<const std::byte> bytes)
      : ByteView(bytes.data(), bytes.size()) {}
  explicit ByteView(std::string_view text) : ByteView(std::as_bytes(std::span(text))) {}

  /// A view of one byte that lasts for ever.
  [[nodiscard]] static ByteView of(std::uint8_t value) { return {&all_bytes.values[value], 1}; }

  [[nodiscard]] constexpr const std::byte* data() const { return data_; }
  [[nodiscard]] constexpr std::size_t size() const { return size_; }
  [[nodiscard]] constexpr bool empty() const { return size_ == 0; }
  /// How many bits of data()[0] come before the first byte.
  [[nodiscard]] constexpr unsigned bit() const { return bit_; }

  constexpr std::uint8_t operator[](std::size_t index) const {
    const auto high = std::to_integer<unsigned>(data_[index]);
    if (bit_ == 0) return static_cast<std::uint8_t>(high);
    return static_cast<std::uint8_t>(high << bit_ |
                                     std::to_integer<unsigned>(data_[index + 1]) >> (8 - bit_));
  }

  [[nodiscard]] constexpr ByteView subview(std::size_t first, std::size_t count) const {
    return {data_ + first, count, bit_};
  }

  /// For a constant prefix, of eight bytes or more, this folds into a few comparisons of words.
  [[nodiscard]] MDA_SSL_INLINE bool starts_with_long(const ByteView& prefix) const noexcept {
    if (size_ < prefix.size_) return false;
    const std::size_t last = prefix.size_ - 8;
    std::uint64_t differences = eight_bytes_at(last) ^ prefix.eight_bytes_at(last);
    for (std::size_t i = 0; i < last; i += 8)
      differences |= eight_bytes_at(i) ^ prefix.eight_bytes_at(i);
    return differences == 0;
  }

  /// Writes size() whole bytes.
  void copy_to(std::byte* out) const noexcept;

  MDA_SSL_INLINE friend bool operator==(const ByteView& a, const ByteView& b) noexcept {
    return a.size_ == b.size_ && (a.size_ <= 1 ? a.size_ == 0 || a[0] == b[0] : same_bytes(a, b));
  }

 private:
  struct AllBytes {
    std::byte values[256]{};
    constexpr AllBytes() {
      for (int i = 0; i < 256; ++i) values[i] = static_cast<std::byte>(i);
    }
  };
  static const AllBytes all_bytes;

  [[nodiscard, gnu::pure]] static bool same_bytes(ByteView a, ByteView b) noexcept;
  [[nodiscard]] MDA_SSL_INLINE std::uint64_t eight_bytes_at(std::size_t index) const noexcept {
    const auto* first = reinterpret_cast<const unsigned char*>(data_ + index);
    const std::uint64_t high = boost::endian::load_big_u64(first);
    return bit_ == 0 ? high : high << bit_ | first[8] >> (8 - bit_);
  }

  const std::byte* data_ = nullptr;
  std::uint32_t size_ = 0;
  std::uint32_t bit_ = 0;
};

inline constexpr ByteView::AllBytes ByteView::all_bytes{};

}  // namespace mda::ssl
