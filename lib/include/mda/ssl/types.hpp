/// @file
/// What the types that sslc generates are made of. They own nothing: arrays and pointers lead into
/// an Arena or to the caller's own objects, and bytes into the stream.
///
/// Programs use ByteView, Array, Wide, Int and Failure, which never allocate or throw. What lies
/// between `cond` and `endcond` marks is for generated code, which should be generated again with
/// each release.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "mda/ssl/memory.hpp"

/// For the functions of packed integers, optional items and the like, which are tiny and hot.
#ifdef __OPTIMIZE__
#define MDA_SSL_INLINE [[gnu::always_inline]] inline
#else
#define MDA_SSL_INLINE inline
#endif

namespace mda::ssl {
namespace detail {

MDA_SSL_INLINE std::uint64_t load_big_endian(const unsigned char* bytes) noexcept {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::big ? word : __builtin_bswap64(word);
}

MDA_SSL_INLINE void store_big_endian(unsigned char* bytes, std::uint64_t word) noexcept {
  if (std::endian::native != std::endian::big) word = __builtin_bswap64(word);
  std::memcpy(bytes, &word, sizeof word);
}

}  // namespace detail

/// The integers of expressions: 64 bits, wrapping, with no undefined cases, since their operands
/// come from the stream. It has the usual operators, and division by zero gives 0.
class Int {
 public:
  /// Makes a 0.
  constexpr Int() = default;
  /// Converts any integer.
  template <std::integral T>
  constexpr Int(T number) : bits_(static_cast<std::uint64_t>(number)) {}

  /// The number, with its sign.
  [[nodiscard]] constexpr std::int64_t value() const { return static_cast<std::int64_t>(bits_); }
  /// The same bits with no sign. A negative number comes out huge, so one comparison checks a count
  /// or an index.
  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

  /// @cond
  friend constexpr bool operator==(Int a, Int b) { return a.bits_ == b.bits_; }
  friend constexpr auto operator<=>(Int a, Int b) { return a.value() <=> b.value(); }
  friend constexpr Int operator-(Int a) { return 0 - a.bits_; }
  friend constexpr Int operator~(Int a) { return ~a.bits_; }
  friend constexpr Int operator+(Int a, Int b) { return a.bits_ + b.bits_; }
  friend constexpr Int operator-(Int a, Int b) { return a.bits_ - b.bits_; }
  friend constexpr Int operator*(Int a, Int b) { return a.bits_ * b.bits_; }
  friend constexpr Int operator&(Int a, Int b) { return a.bits_ & b.bits_; }
  friend constexpr Int operator|(Int a, Int b) { return a.bits_ | b.bits_; }
  friend constexpr Int operator<<(Int a, Int b) { return b.bits_ < 64 ? a.bits_ << b.bits_ : 0; }
  friend constexpr Int operator>>(Int a, Int b) {
    return a.value() >> (b.bits_ < 64 ? b.bits_ : 63);
  }
  /// Division by zero gives 0.
  friend constexpr Int operator/(Int a, Int b) {
    return b == 0 ? Int(0) : b == -1 ? -a : Int(a.value() / b.value());
  }
  friend constexpr Int operator%(Int a, Int b) { return a - a / b * b; }

  constexpr Int& operator+=(Int b) { return *this = *this + b; }
  constexpr Int& operator-=(Int b) { return *this = *this - b; }
  constexpr Int& operator*=(Int b) { return *this = *this * b; }
  constexpr Int& operator/=(Int b) { return *this = *this / b; }
  constexpr Int& operator%=(Int b) { return *this = *this % b; }
  constexpr Int& operator&=(Int b) { return *this = *this & b; }
  constexpr Int& operator|=(Int b) { return *this = *this | b; }
  constexpr Int& operator<<=(Int b) { return *this = *this << b; }
  constexpr Int& operator>>=(Int b) { return *this = *this >> b; }
  constexpr Int& operator++() { return *this += 1; }
  constexpr Int& operator--() { return *this -= 1; }
  constexpr Int operator++(int) { return ++*this - 1; }
  constexpr Int operator--(int) { return --*this + 1; }
  /// @endcond

 private:
  std::uint64_t bits_ = 0;
};

/// @cond

/// A negative exponent gives 0.
[[nodiscard]] constexpr Int power(Int base, Int exponent) {
  Int result = exponent < 0 ? 0 : 1;
  for (; exponent > 0; exponent = exponent >> 1, base *= base) {
    if ((exponent & 1) != 0) result *= base;
  }
  return result;
}

constexpr Int& raise_to(Int& base, Int exponent) {
  return base = power(base, exponent);
}

[[nodiscard]] constexpr Int exclusive_or(Int a, Int b) {
  return a.bits() ^ b.bits();
}

// An unsigned field of 64 bits has no sign, which matters to order, division and shifts.

[[nodiscard]] constexpr Int unsigned_rank(Int a) {
  return exclusive_or(a, Int(1) << 63);
}

[[nodiscard]] constexpr Int unsigned_quotient(Int a, Int b) {
  return b == 0 ? 0 : a.bits() / b.bits();
}

[[nodiscard]] constexpr Int unsigned_remainder(Int a, Int b) {
  return a - unsigned_quotient(a, b) * b;
}

[[nodiscard]] constexpr Int unsigned_shift(Int a, Int b) {
  return b.bits() < 64 ? a.bits() >> b.bits() : 0;
}

/// What a variable of 1 to 63 bits keeps of a number.
constexpr Int wrapped(Int number, int width, bool is_signed) {
  const Int top = number << (64 - width);
  return is_signed ? top >> (64 - width) : unsigned_shift(top, 64 - width);
}

constexpr Int wrap(Int& variable, int width, bool is_signed) {
  return variable = wrapped(variable, width, is_signed);
}

/// Whether a field of that many bits can hold the number.
[[nodiscard]] constexpr bool fits(Int number, Int width, bool is_signed) {
  if (width.bits() >= 64 || width == 0) return width == 64 || (width == 0 && number == 0);
  const Int from_zero = is_signed ? number + (Int(1) << (width - 1)) : number;
  return from_zero.bits() >> width.bits() == 0;
}

template <class T>
[[nodiscard]] constexpr T narrow(Int number) {
  return static_cast<T>(number.bits());
}

/// @endcond

/// A view of bytes that may start in the middle of a byte, as strings and PCM do in MDA. The bytes
/// must outlive it, and be fewer than 2³². No index is checked.
class ByteView {
 public:
  /// Makes an empty view.
  constexpr ByteView() = default;
  /// Views `size` bytes that start `bit` bits into `data[0]`, where `bit` is from 0 to 7.
  constexpr ByteView(const std::byte* data, std::size_t size, unsigned bit = 0)
      : data_(data), size_(static_cast<std::uint32_t>(size)), bit_(bit) {}
  /// Views whole bytes.
  explicit constexpr ByteView(std::span<const std::byte> bytes)
      : ByteView(bytes.data(), bytes.size()) {}
  /// Views the bytes of a text.
  explicit ByteView(std::string_view text) : ByteView(std::as_bytes(std::span(text))) {}

  /// A view of one byte that lasts for ever.
  [[nodiscard]] static ByteView of(std::uint8_t value) { return {&all_bytes.values[value], 1}; }

  /// The byte in which it starts. Unless bit() is 0, read by index or with copy_to() instead.
  [[nodiscard]] constexpr const std::byte* data() const { return data_; }
  /// The number of bytes.
  [[nodiscard]] constexpr std::size_t size() const { return size_; }
  /// Whether it has no bytes.
  [[nodiscard]] constexpr bool empty() const { return size_ == 0; }
  /// How many bits of `data()[0]` come before the first byte.
  [[nodiscard]] constexpr unsigned bit() const { return bit_; }

  /// The value of a byte, counted from 0.
  constexpr std::uint8_t operator[](std::size_t index) const {
    const auto high = std::to_integer<unsigned>(data_[index]);
    if (bit_ == 0) return static_cast<std::uint8_t>(high);
    return static_cast<std::uint8_t>(high << bit_ |
                                     std::to_integer<unsigned>(data_[index + 1]) >> (8 - bit_));
  }

  /// Views `count` of the same bytes, from `first` on.
  [[nodiscard]] constexpr ByteView subview(std::size_t first, std::size_t count) const {
    return {data_ + first, count, bit_};
  }

  /// Whether it starts with a prefix, which must have eight bytes or more. For a constant prefix,
  /// this folds into a few comparisons of words.
  [[nodiscard]] MDA_SSL_INLINE bool starts_with_long(const ByteView& prefix) const noexcept {
    if (size_ < prefix.size_) return false;
    const std::size_t last = prefix.size_ - 8;
    std::uint64_t differences = eight_bytes_at(last) ^ prefix.eight_bytes_at(last);
    for (std::size_t i = 0; i < last; i += 8)
      differences |= eight_bytes_at(i) ^ prefix.eight_bytes_at(i);
    return differences == 0;
  }

  /// Writes size() whole bytes to a buffer of yours.
  void copy_to(std::byte* out) const noexcept;

  /// Compares the bytes, at whatever bit each view starts.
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
    const std::uint64_t high = detail::load_big_endian(first);
    return bit_ == 0 ? high : high << bit_ | first[8] >> (8 - bit_);
  }

  const std::byte* data_ = nullptr;
  std::uint32_t size_ = 0;
  std::uint32_t bit_ = 0;
};

inline constexpr ByteView::AllBytes ByteView::all_bytes{};

// The loop ends with a word that overlaps the one before it, which saves a tail of single bytes.
MDA_SSL_OUTLINE void ByteView::copy_to(std::byte* out) const noexcept {
  if (size_ < 8) {
    for (std::size_t i = 0; i < size_; ++i) out[i] = std::byte{(*this)[i]};
    return;
  }
  auto* target = reinterpret_cast<unsigned char*>(out);
  const ByteView source = *this;  // Stores through `out` could otherwise alias the members.
  const std::size_t last = size_ - 8;
  for (std::size_t i = 0; i < last; i += 8) {
    detail::store_big_endian(target + i, source.eight_bytes_at(i));
  }
  detail::store_big_endian(target + last, source.eight_bytes_at(last));
}

MDA_SSL_OUTLINE bool ByteView::same_bytes(ByteView a, ByteView b) noexcept {
  if (a.size_ < 8) {
    for (std::size_t i = 0; i < a.size_; ++i) {
      if (a[i] != b[i]) return false;
    }
    return true;
  }
  return a.starts_with_long(b);
}

/// An integer that can have more than 64 bits. `Low` is std::uint64_t or std::int64_t, and it
/// converts to and from that.
template <class Low>
struct Wide {
  Low low = 0;    ///< The last 64 bits.
  ByteView high;  ///< Those before them, most significant byte first. Missing ones repeat the sign.

  /// Makes a 0.
  constexpr Wide() = default;
  /// Makes a number from its two parts. It does not copy the bytes.
  constexpr Wide(Low last_bits, ByteView first_bytes = {}) : low(last_bits), high(first_bytes) {}
  /// Gives the last 64 bits, and drops the rest.
  constexpr operator Low() const { return low; }
  /// Gives the last 64 bits, and drops the rest.
  explicit constexpr operator Int() const { return low; }

  /// The number of bytes in `low` and `high` together.
  [[nodiscard]] constexpr std::uint64_t bytes_held() const { return 8 + high.size(); }
  /// Whether `Low` has a sign and the top bit is set.
  [[nodiscard]] constexpr bool is_negative() const {
    return std::is_signed_v<Low> && (high.empty() ? Int(low) < 0 : high[0] >= 0x80);
  }
  /// A byte, where 0 is the least significant. Beyond those held, it repeats the sign.
  [[nodiscard]] constexpr std::uint8_t byte(std::uint64_t index) const {
    if (index < 8) return static_cast<std::uint8_t>(Int(low).bits() >> 8 * index);
    if (index < bytes_held()) return high[static_cast<std::size_t>(bytes_held() - 1 - index)];
    return is_negative() ? 0xFF : 0;
  }
  /// A bit, counted in the same way.
  [[nodiscard]] constexpr bool bit(std::uint64_t index) const {
    return (byte(index / 8) >> index % 8 & 1) != 0;
  }

  /// Compares the whole numbers, however many bytes each holds.
  template <class OtherLow>
  [[nodiscard]] constexpr bool operator==(const Wide<OtherLow>& other) const {
    for (std::uint64_t i = 0; i <= std::max(bytes_held(), other.bytes_held()); ++i) {
      if (byte(i) != other.byte(i)) return false;
    }
    return true;
  }
};

/// A field that is held by its address, and is null if it is absent.
template <class T>
using Pointer = const T*;

/// An array of the grammar, flat and row by row. A reader puts its items in the Arena.
template <class T>
struct Array {
  T* items = nullptr;          ///< The first item. It may be null if there is none.
  std::uint32_t count = 0;     ///< The number of items.
  std::uint32_t capacity = 0;  ///< The items that there is room for, as a reader adds them.

  /// Views items of yours, for a writer. They must outlive the array.
  [[nodiscard]] static Array of(std::span<T> span) {
    const auto size = static_cast<std::uint32_t>(span.size());
    return {span.data(), size, size};
  }

  /// The first item.
  [[nodiscard]] const T* begin() const { return items; }
  /// The place after the last item.
  [[nodiscard]] const T* end() const { return items + count; }
  /// The number of items.
  [[nodiscard]] std::size_t size() const { return count; }
  /// Whether it has no items.
  [[nodiscard]] bool empty() const { return count == 0; }
  /// An item, counted from 0. The index is not checked.
  const T& operator[](std::size_t index) const { return items[index]; }
};

/// @cond

/// A `var` or `const` array. Out of range, reading gives 0 and writing does nothing.
template <std::size_t Size>
struct Numbers {
  Int items[Size + 1]{};

  [[nodiscard]] constexpr std::size_t size() const { return Size; }
  constexpr Int operator[](std::size_t index) const { return items[index]; }
  constexpr Int& slot(Int index) { return items[index.bits() < Size ? index.bits() : Size]; }
};

/// A `var` array whose size comes from the stream. This alone of what is here takes its memory from
/// the heap, as its items are set.
class NumberList {
 public:
  static constexpr std::uint64_t max_size = 1 << 20;

  /// Starts afresh with that many zeros, unless they are too many.
  [[nodiscard]] bool reset(Int size) {
    items_.clear();
    size_ = size.bits() <= max_size ? static_cast<std::size_t>(size.bits()) : 0;
    return size_ == size;
  }

  /// Takes the value of one item of a field, or of all.
  template <class Sequence>
  void copy(const Sequence& field, Int index) {
    if (index.bits() >= field.size()) return;
    const auto place = static_cast<std::size_t>(index.bits());
    size_ = std::max(size_, place + 1);
    slot(index) = Int(field[place]);
  }
  template <class Sequence>
  void copy(const Sequence& field) {
    size_ = 0;
    items_.clear();
    for (std::size_t i = 0; i < field.size(); ++i) copy(field, i);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  Int operator[](std::size_t index) const { return index < items_.size() ? items_[index] : 0; }
  Int& slot(Int index) {
    if (index.bits() >= size_) return spare_;
    items_.resize(size_);
    return items_[static_cast<std::size_t>(index.bits())];
  }

 private:
  std::vector<Int> items_;
  std::size_t size_ = 0;
  Int spare_;
};

/// @endcond

/// The bits that a `@checksum` field follows, as positions in the stream. A reader records them, so
/// that you can check the sum.
struct Coverage {
  std::uint64_t struct_begin = 0;   ///< The first bit of the struct that has the field.
  std::uint64_t payload_begin = 0;  ///< The first bit of its payload, or else the same again.
  std::uint64_t end = 0;            ///< The bit after the last one covered.
};

/// A view of a run of bits, counted from the most significant of `data[0]`.
struct BitRange {
  const std::byte* data = nullptr;  ///< The bytes that hold it.
  std::uint64_t begin = 0;          ///< The first bit.
  std::uint64_t end = 0;            ///< The bit after the last.
};

/// @cond

/// An item; or, out of range, an empty one.
template <class Sequence>
[[nodiscard]] constexpr auto at(const Sequence& sequence, Int index) {
  using Item = std::remove_cvref_t<decltype(sequence[std::size_t{}])>;
  return index.bits() < sequence.size() ? sequence[static_cast<std::size_t>(index.bits())] : Item{};
}

/// An item; or, out of range, null.
template <class T>
[[nodiscard]] const T* item_at(const Array<T>* array, Int index) {
  return array != nullptr && index.bits() < array->size() ? array->items + index.bits() : nullptr;
}

/// What an optional or a pointer holds; or, if nothing, an empty value.
template <class Maybe>
[[nodiscard]] constexpr auto value_of(const Maybe& maybe) {
  return maybe ? *maybe : std::remove_cvref_t<decltype(*maybe)>{};
}

template <std::size_t Size>
struct ByteLiteral {
  std::byte values[Size]{};
  constexpr ByteLiteral(const char (&text)[Size]) {
    for (std::size_t i = 0; i < Size; ++i) values[i] = static_cast<std::byte>(text[i]);
  }
};

template <ByteLiteral Literal>
inline constexpr auto literal_storage = Literal;

/// @endcond

/// A view of a string literal that lasts for ever, without its zero byte: `bytes<"text">`.
template <ByteLiteral Literal>
inline constexpr ByteView bytes{literal_storage<Literal>.values, sizeof(Literal.values) - 1};

/// Why a reader or a writer stopped.
enum class Fault : std::uint8_t {
  none,         ///< It has not failed.
  end_of_data,  ///< The stream ends inside a field or a payload.
  overrun,      ///< A field runs past the length of the struct that it is in.
  bad_value,    ///< A value is not the one required, or does not fit its field.
  too_deep,     ///< Structs nest more deeply than the reader allows.
  no_memory,    ///< The Arena or the ByteBuffer is full.
};

/// The first thing that went wrong for a reader or a writer.
struct Failure {
  Fault fault = Fault::none;       ///< Why it stopped.
  const char* field = "";          ///< The field's name in the grammar. It is never null.
  std::uint64_t bit_position = 0;  ///< Where it stopped, in bits from the start.
};

}  // namespace mda::ssl
