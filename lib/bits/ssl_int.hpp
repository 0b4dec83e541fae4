// The integers of the syntax language: 64 bits, wrapping, with no undefined cases, since their
// operands come from the stream.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>

namespace mda::ssl {

class Int {
 public:
  constexpr Int() = default;
  template <std::integral T>
  constexpr Int(T number) : bits_(static_cast<std::uint64_t>(number)) {}

  [[nodiscard]] constexpr std::int64_t value() const { return static_cast<std::int64_t>(bits_); }
  /// A negative number comes out huge, so one comparison checks a count or an index.
  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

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
  constexpr Int& operator++() { return *this += 1; }
  constexpr Int& operator--() { return *this -= 1; }
  constexpr Int operator++(int) { return ++*this - 1; }
  constexpr Int operator--(int) { return --*this + 1; }

 private:
  std::uint64_t bits_ = 0;
};

/// A negative exponent gives 0.
[[nodiscard]] constexpr Int power(Int base, Int exponent) {
  Int result = exponent < 0 ? 0 : 1;
  for (; exponent > 0; exponent = exponent >> 1, base *= base) {
    if ((exponent & 1) != 0) result *= base;
  }
  return result;
}

/// Whether a field of that many bits can hold the number.
[[nodiscard]] constexpr bool fits(Int number, Int width, bool is_signed) {
  if (width.bits() >= 64 || width == 0) return width == 64 || (width == 0 && number == 0);
  const Int from_zero = is_signed ? number + (Int(1) << (width - 1)) : number;
  return from_zero.bits() >> width.bits() == 0;
}

template <std::integral T>
[[nodiscard]] constexpr T narrow(Int number) {
  return static_cast<T>(number.bits());
}

}  // namespace mda::ssl
