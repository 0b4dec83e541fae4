#include "bits/pcm.hpp"

#include <array>
#include <cstring>

#include "bits/pcm_scalar.hpp"
#include "bits/simd_targets.hpp"

// Highway compiles this file once for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bits/pcm.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mda::pcm::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

template <class Sample>
void unpack_any(const std::byte* in, unsigned bit, Width width, std::span<Sample> out) {
  scalar::unpack(in, bit, width, out);
}

template <class Sample>
void pack_any(std::span<const Sample> in, Width width, std::byte* out, unsigned bit) {
  scalar::pack(in, width, out, bit);
}

#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t lanes = HWY_MAX_BYTES / 4;
using Words = hn::FixedTag<std::uint32_t, lanes>;
using Integers = hn::Rebind<std::int32_t, Words>;
using Floats = hn::Rebind<float, Words>;
using Octets = hn::Repartition<std::uint8_t, Words>;

// Byte shuffles stay within blocks of 16 bytes, so words are first dealt out, four samples a block.
alignas(64) constexpr std::int32_t deal_24[16] = {0, 1, 2, 3, 3, 4,  5,  6,
                                                  6, 7, 8, 9, 9, 10, 11, 12};
alignas(64) constexpr std::int32_t collect_24[16] = {0,  1,  2,  4,  5, 6, 8, 9,
                                                     10, 12, 13, 14, 0, 0, 0, 0};
alignas(16) constexpr std::uint8_t spread_24[16] = {3, 2, 1, 0, 6,  5,  4,  3,
                                                    9, 8, 7, 6, 12, 11, 10, 9};
alignas(16) constexpr std::uint8_t gather_24[16] = {3, 2,  1,  7,  6, 5, 11, 10,
                                                    9, 15, 14, 13, 0, 0, 0,  0};
alignas(16) constexpr std::uint8_t swap_32[16] = {3,  2,  1, 0, 7,  6,  5,  4,
                                                  11, 10, 9, 8, 15, 14, 13, 12};

/// The processor's own prefetching stops at each page. An address past the end does no harm.
HWY_INLINE void fetch_ahead(const void* samples) {
  constexpr std::uintptr_t distance = 2048;
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(samples) + distance;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past its array.
  __builtin_prefetch(reinterpret_cast<const void*>(address));
}

HWY_INLINE hn::Vec<Words> load_raw(const std::byte* in) {
  return hn::BitCast(Words(), hn::LoadU(Octets(), reinterpret_cast<const std::uint8_t*>(in)));
}

HWY_INLINE hn::Vec<Words> shuffled(hn::Vec<Words> words, const std::uint8_t* order,
                                   std::uint8_t plus = 0) {
  const auto indices = hn::Add(hn::LoadDup128(Octets(), order), hn::Set(Octets(), plus));
  return hn::BitCast(Words(), hn::TableLookupBytes(hn::BitCast(Octets(), words), indices));
}

HWY_INLINE hn::Vec<Words> permuted(hn::Vec<Words> words, const std::int32_t* order,
                                   std::int32_t plus = 0) {
  if constexpr (lanes == 4) return words;
  const auto indices = hn::And(hn::Add(hn::Load(Integers(), order), hn::Set(Integers(), plus)),
                               hn::Set(Integers(), lanes - 1));
  return hn::TableLookupLanes(words, hn::IndicesFromVec(Words(), indices));
}

/// A big-endian word from the first byte of each 24-bit sample. A load is longer than the samples
/// in it, so it takes the spare bytes from before them, or else from after.
template <bool ReachesBack>
HWY_INLINE hn::Vec<Words> load_24(const std::byte* in) {
  constexpr std::size_t back = ReachesBack ? lanes - 1 : 0;
  return shuffled(permuted(load_raw(in - back), deal_24, back / 4), spread_24, back % 4);
}

/// Writes a whole vector, whatever the width.
template <Width W>
HWY_INLINE void store_words(hn::Vec<Words> words, std::byte* out) {
  const auto raw = W == Width::bits32 ? shuffled(words, swap_32)
                                      : permuted(shuffled(words, gather_24), collect_24);
  hn::StoreU(hn::BitCast(Octets(), raw), Octets(), reinterpret_cast<std::uint8_t*>(out));
}

HWY_INLINE void store_samples(hn::Vec<Words> words, std::int32_t* out) {
  hn::StoreU(hn::BitCast(Integers(), words), Integers(), out);
}

HWY_INLINE void store_samples(hn::Vec<Words> words, float* out) {
  const auto unscaled = hn::ConvertTo(Floats(), hn::BitCast(Integers(), words));
  hn::StoreU(hn::Mul(unscaled, hn::Set(Floats(), 1 / scalar::full_scale)), Floats(), out);
}

template <Width W, class Sample>
void unpack_as(const std::byte* in, unsigned bit, std::span<Sample> out) {
  constexpr std::size_t size = bytes_per_sample(W);
  const int shift = static_cast<int>(bit);
  // A vector needs the byte after its samples, which at bit 0 the last sample does not have.
  const std::size_t count = out.size() <= 2 * lanes ? 0 : out.size() - (bit == 0 ? 1 : 0);
  const auto unpack_at = [&](std::size_t i) HWY_ATTR {
    fetch_ahead(in + size * i);
    if constexpr (W == Width::bits24) {
      const auto words = i == 0 ? load_24<false>(in) : load_24<true>(in + size * i);
      store_samples(hn::And(hn::ShiftLeftSame(words, shift), hn::Set(Words(), 0xFFFFFF00)),
                    &out[i]);
    } else {
      const auto high = hn::ShiftLeftSame(shuffled(load_raw(in + size * i), swap_32), shift);
      const auto fifth = hn::ShiftRight<24>(load_raw(in + size * i + 1));
      store_samples(hn::Or(high, hn::ShiftRightSame(fifth, 8 - shift)), &out[i]);
    }
  };
  for (std::size_t i = 0; i < count; i += lanes) unpack_at(std::min(i, count - lanes));
  if (count < out.size()) scalar::unpack(in + size * count, bit, W, out.subspan(count));
}

/// Samples in the high bits of words, and zeros below them.
template <Width W>
HWY_INLINE hn::Vec<Words> load_samples(const std::int32_t* in) {
  return hn::And(hn::BitCast(Words(), hn::LoadU(Integers(), in)),
                 hn::Set(Words(), W == Width::bits24 ? 0xFFFFFF00 : 0xFFFFFFFF));
}

template <Width W>
HWY_INLINE hn::Vec<Words> load_samples(const float* in) {
  constexpr float steps = W == Width::bits24 ? scalar::full_scale / 256 : scalar::full_scale;
  const auto raw = hn::LoadU(Floats(), in);
  const auto scaled = hn::IfThenElseZero(hn::Eq(raw, raw), hn::Mul(raw, hn::Set(Floats(), steps)));
  // No float is 2³¹ - 1, so at 32 bits the highest sample is put in afterwards.
  constexpr float highest = W == Width::bits24 ? steps - 1 : steps - 128;
  auto rounded =
      hn::NearestInt(hn::Clamp(scaled, hn::Set(Floats(), -steps), hn::Set(Floats(), highest)));
  if constexpr (W == Width::bits32) {
    const auto is_over = hn::RebindMask(Integers(), hn::Gt(scaled, hn::Set(Floats(), highest)));
    rounded = hn::IfThenElse(is_over, hn::Set(Integers(), INT32_MAX), rounded);
  }
  return hn::BitCast(Words(), hn::ShiftLeft<(W == Width::bits24 ? 8 : 0)>(rounded));
}

/// Each group of output bytes holds the end of one sample and the start of the next.
template <Width W, class Sample>
void pack_as(std::span<const Sample> in, std::byte* out, unsigned bit) {
  constexpr std::size_t size = bytes_per_sample(W);
  if (in.size() <= lanes) return scalar::pack(in, W, out, bit);
  const int shift = static_cast<int>(bit);
  const auto pack_at = [&](std::size_t i, std::byte* target) HWY_ATTR {
    fetch_ahead(&in[i]);
    const auto before = hn::ShiftLeft<8 * size - 8>(load_samples<W>(&in[i - 1]));
    const auto current = hn::ShiftRightSame(load_samples<W>(&in[i]), shift);
    store_words<W>(hn::Or(hn::ShiftLeftSame(before, 8 - shift), current), target);
  };
  scalar::pack(in.first(1), W, out, bit);
  std::size_t i = 1;
  for (; size * i + 4 * lanes <= size * in.size(); i += lanes) pack_at(i, out + size * i);
  // Near the end, a whole vector would write past the samples.
  for (; i < in.size(); i += lanes) {
    const std::size_t first = std::min(i, in.size() - lanes);
    std::array<std::byte, 4 * lanes> vector;
    pack_at(first, vector.data());
    std::memcpy(out + size * first, vector.data(), size * lanes);
  }
  scalar::pack(in.last(1), W, out + size * (in.size() - 1), bit);
}

template <class Sample>
void unpack_any(const std::byte* in, unsigned bit, Width width, std::span<Sample> out) {
  width == Width::bits24 ? unpack_as<Width::bits24>(in, bit, out)
                         : unpack_as<Width::bits32>(in, bit, out);
}

template <class Sample>
void pack_any(std::span<const Sample> in, Width width, std::byte* out, unsigned bit) {
  width == Width::bits24 ? pack_as<Width::bits24>(in, out, bit)
                         : pack_as<Width::bits32>(in, out, bit);
}

#endif

void unpack_floats(const std::byte* in, unsigned bit, Width width, std::span<float> out) {
  unpack_any(in, bit, width, out);
}

void unpack_integers(const std::byte* in, unsigned bit, Width width, std::span<std::int32_t> out) {
  unpack_any(in, bit, width, out);
}

void pack_floats(std::span<const float> in, Width width, std::byte* out, unsigned bit) {
  pack_any(in, width, out, bit);
}

void pack_integers(std::span<const std::int32_t> in, Width width, std::byte* out, unsigned bit) {
  pack_any(in, width, out, bit);
}

}  // namespace mda::pcm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mda::pcm {

HWY_EXPORT(unpack_floats);
HWY_EXPORT(unpack_integers);
HWY_EXPORT(pack_floats);
HWY_EXPORT(pack_integers);

void unpack(const std::byte* in, unsigned bit, Width width, std::span<float> out) noexcept {
  HWY_DYNAMIC_DISPATCH(unpack_floats)(in, bit, width, out);
}

void unpack(const std::byte* in, unsigned bit, Width width, std::span<std::int32_t> out) noexcept {
  HWY_DYNAMIC_DISPATCH(unpack_integers)(in, bit, width, out);
}

void pack(std::span<const float> in, Width width, std::byte* out, unsigned bit) noexcept {
  HWY_DYNAMIC_DISPATCH(pack_floats)(in, width, out, bit);
}

void pack(std::span<const std::int32_t> in, Width width, std::byte* out, unsigned bit) noexcept {
  HWY_DYNAMIC_DISPATCH(pack_integers)(in, width, out, bit);
}

}  // namespace mda::pcm
#endif
