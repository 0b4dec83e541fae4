// What the types that sslc generates are made of. They own nothing: arrays and pointers lead into
// an Arena, and bytes into the stream.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "bits/byte_view.hpp"
#include "bits/ssl_int.hpp"

namespace mda::ssl {

template <class T>
using Pointer = const T*;

template <class T>
struct Array {
  T* items = nullptr;
  std::uint32_t count = 0;
  std::uint32_t capacity = 0;

  [[nodiscard]] static Array of(std::span<T> span) {
    const auto size = static_cast<std::uint32_t>(span.size());
    return {span.data(), size, size};
  }

  [[nodiscard]] const T* begin() const { return items; }
  [[nodiscard]] const T* end() const { return items + count; }
  [[nodiscard]] std::size_t size() const { return count; }
  [[nodiscard]] bool empty() const { return count == 0; }
  const T& operator[](std::size_t index) const { return items[index]; }
};

/// A `var` or `const` array. Out of range, reading gives 0 and writing does nothing.
template <std::size_t Size>
struct Numbers {
  Int items[Size + 1]{};

  [[nodiscard]] constexpr std::size_t size() const { return Size; }
  constexpr Int operator[](std::size_t index) const { return items[index]; }
  constexpr Int& slot(Int index) { return items[index.bits() < Size ? index.bits() : Size]; }
};

/// The bits that a @checksum field follows, as positions in the stream.
struct Coverage {
  std::uint64_t struct_begin = 0;
  std::uint64_t payload_begin = 0;
  std::uint64_t end = 0;
};

/// Bits `begin` to `end` of `data`.
struct BitRange {
  const std::byte* data = nullptr;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

/// An item; or, out of range, an empty one.
template <class Sequence>
[[nodiscard]] constexpr auto at(const Sequence& sequence, Int index) {
  using Item = std::remove_cvref_t<decltype(sequence[std::size_t{}])>;
  return index.bits() < sequence.size() ? sequence[static_cast<std::size_t>(index.bits())] : Item{};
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

template <ByteLiteral Literal>
inline constexpr ByteView bytes{literal_storage<Literal>.values, sizeof(Literal.values) - 1};

/// Why a reader or a writer stopped.
enum class Fault : std::uint8_t {
  none,
  end_of_data,  ///< The stream ends inside a field or a payload.
  overrun,      ///< A field runs past the length of the struct that it is in.
  bad_value,    ///< A value is not the one required, or does not fit its field.
  too_deep,
  no_memory,
};

struct Failure {
  Fault fault = Fault::none;
  const char* field = "";
  std::uint64_t bit_position = 0;
};

}  // namespace mda::ssl
