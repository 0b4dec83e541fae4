#include "render/fft_bank.hpp"

#include <algorithm>
#include <bit>

#include "bits/simd_targets.hpp"
#include "render/geometry.hpp"

// Highway compiles this file once for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/fft_bank.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mda::fft_bank::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Row = FftBank::Row;
using Twiddle = std::complex<float>;
using Floats = hn::CappedTag<float, FftBank::width>;

/// As many lanes of a row as a vector holds.
struct Values {
  hn::Vec<Floats> real;
  hn::Vec<Floats> imaginary;
};

HWY_INLINE Values get(const Row& row, std::size_t lane) {
  return {hn::Load(Floats(), &row.real[lane]), hn::Load(Floats(), &row.imaginary[lane])};
}

HWY_INLINE void put(const Values& values, Row& row, std::size_t lane) {
  hn::Store(values.real, Floats(), &row.real[lane]);
  hn::Store(values.imaginary, Floats(), &row.imaginary[lane]);
}

HWY_INLINE Values plus(const Values& a, const Values& b) {
  return {hn::Add(a.real, b.real), hn::Add(a.imaginary, b.imaginary)};
}

HWY_INLINE Values minus(const Values& a, const Values& b) {
  return {hn::Sub(a.real, b.real), hn::Sub(a.imaginary, b.imaginary)};
}

HWY_INLINE Values plus_i_times(const Values& a, const Values& b) {
  return {hn::Sub(a.real, b.imaginary), hn::Add(a.imaginary, b.real)};
}

HWY_INLINE Values minus_i_times(const Values& a, const Values& b) {
  return {hn::Add(a.real, b.imaginary), hn::Sub(a.imaginary, b.real)};
}

HWY_INLINE Values turned(const Values& a, const Twiddle& by) {
  const auto cos = hn::Set(Floats(), by.real());
  const auto sin = hn::Set(Floats(), by.imag());
  return {hn::NegMulAdd(a.imaginary, sin, hn::Mul(a.real, cos)),
          hn::MulAdd(a.real, sin, hn::Mul(a.imaginary, cos))};
}

/// Splits a transform into four of a quarter of its size. `step` is the stride in the twiddles.
template <bool Turns>
HWY_INLINE void split_in_four(Row* rows, std::size_t quarter, const Twiddle* twiddles,
                              std::size_t step) {
  for (std::size_t n = 0; n < quarter; ++n) {
    for (std::size_t lane = 0; lane < FftBank::width; lane += hn::Lanes(Floats())) {
      const Values a = get(rows[n], lane);
      const Values b = get(rows[n + quarter], lane);
      const Values c = get(rows[n + 2 * quarter], lane);
      const Values d = get(rows[n + 3 * quarter], lane);
      const auto finish = [&](std::size_t k, const Values& values) HWY_ATTR {
        put(Turns && k != 0 ? turned(values, twiddles[k * n * step]) : values,
            rows[n + k * quarter], lane);
      };
      finish(0, plus(plus(a, c), plus(b, d)));
      finish(1, minus_i_times(minus(a, c), minus(b, d)));
      finish(2, minus(plus(a, c), plus(b, d)));
      finish(3, plus_i_times(minus(a, c), minus(b, d)));
    }
  }
}

template <bool Turns>
HWY_INLINE void join_four(Row* rows, std::size_t quarter, const Twiddle* twiddles,
                          std::size_t step) {
  for (std::size_t n = 0; n < quarter; ++n) {
    for (std::size_t lane = 0; lane < FftBank::width; lane += hn::Lanes(Floats())) {
      const auto take = [&](std::size_t k) HWY_ATTR {
        const Values values = get(rows[n + k * quarter], lane);
        return Turns && k != 0 ? turned(values, std::conj(twiddles[k * n * step])) : values;
      };
      const Values a = take(0);
      const Values b = take(1);
      const Values c = take(2);
      const Values d = take(3);
      put(plus(plus(a, c), plus(b, d)), rows[n], lane);
      put(plus_i_times(minus(a, c), minus(b, d)), rows[n + quarter], lane);
      put(minus(plus(a, c), plus(b, d)), rows[n + 2 * quarter], lane);
      put(minus_i_times(minus(a, c), minus(b, d)), rows[n + 3 * quarter], lane);
    }
  }
}

/// Depth first, so that most of the work is on rows that are in the nearest cache.
void forward_part(Row* rows, std::size_t size, const Twiddle* twiddles, std::size_t step) {
  if (size == 1) return;
  if (std::countr_zero(size) % 2 != 0) {
    for (std::size_t n = 0; n < size / 2; ++n) {
      for (std::size_t lane = 0; lane < FftBank::width; lane += hn::Lanes(Floats())) {
        const Values a = get(rows[n], lane);
        const Values b = get(rows[n + size / 2], lane);
        put(plus(a, b), rows[n], lane);
        put(turned(minus(a, b), twiddles[n * step]), rows[n + size / 2], lane);
      }
    }
    for (const std::size_t first : {std::size_t{0}, size / 2})
      forward_part(rows + first, size / 2, twiddles, 2 * step);
    return;
  }
  split_in_four<true>(rows, size / 4, twiddles, step);
  for (std::size_t first = 0; first < size; first += size / 4) {
    if (size == 16) {
      split_in_four<false>(rows + first, 1, twiddles, 0);
    } else {
      forward_part(rows + first, size / 4, twiddles, 4 * step);
    }
  }
}

void inverse_part(Row* rows, std::size_t size, const Twiddle* twiddles, std::size_t step) {
  if (size == 1) return;
  if (std::countr_zero(size) % 2 != 0) {
    for (const std::size_t first : {std::size_t{0}, size / 2})
      inverse_part(rows + first, size / 2, twiddles, 2 * step);
    for (std::size_t n = 0; n < size / 2; ++n) {
      for (std::size_t lane = 0; lane < FftBank::width; lane += hn::Lanes(Floats())) {
        const Values a = get(rows[n], lane);
        const Values b = turned(get(rows[n + size / 2], lane), std::conj(twiddles[n * step]));
        put(plus(a, b), rows[n], lane);
        put(minus(a, b), rows[n + size / 2], lane);
      }
    }
    return;
  }
  for (std::size_t first = 0; first < size; first += size / 4) {
    if (size == 16) {
      join_four<false>(rows + first, 1, twiddles, 0);
    } else {
      inverse_part(rows + first, size / 4, twiddles, 4 * step);
    }
  }
  join_four<true>(rows, size / 4, twiddles, step);
}

HWY_INLINE float& place_of(std::size_t signal, Row& row) {
  return (signal < FftBank::width ? row.real : row.imaginary)[signal % FftBank::width];
}

void interleave(const FftBank::Signals& signals, std::size_t count, Row* rows) {
  std::size_t n = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::FixedTag<float, 4> d;
  for (; n + 4 <= count; n += 4) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < signals.size(); i += 4) {
      const auto at = [&](std::size_t k) HWY_ATTR { return hn::LoadU(d, signals[i + k] + n); };
      const auto early_even = hn::InterleaveLower(d, at(0), at(2));
      const auto early_odd = hn::InterleaveLower(d, at(1), at(3));
      const auto late_even = hn::InterleaveUpper(d, at(0), at(2));
      const auto late_odd = hn::InterleaveUpper(d, at(1), at(3));
      hn::Store(hn::InterleaveLower(d, early_even, early_odd), d, &place_of(i, rows[n]));
      hn::Store(hn::InterleaveUpper(d, early_even, early_odd), d, &place_of(i, rows[n + 1]));
      hn::Store(hn::InterleaveLower(d, late_even, late_odd), d, &place_of(i, rows[n + 2]));
      hn::Store(hn::InterleaveUpper(d, late_even, late_odd), d, &place_of(i, rows[n + 3]));
    }
  }
#endif
  for (; n < count; ++n) {
    for (std::size_t i = 0; i < signals.size(); ++i) place_of(i, rows[n]) = signals[i][n];
  }
}

HWY_INLINE Values plus_product(const Values& sum, const Values& a, const Values& b) {
  return {hn::NegMulAdd(a.imaginary, b.imaginary, hn::MulAdd(a.real, b.real, sum.real)),
          hn::MulAdd(a.imaginary, b.real, hn::MulAdd(a.real, b.imaginary, sum.imaginary))};
}

HWY_INLINE void put_total(const Values& values, Row& row, std::size_t lane) {
  row.real[lane] = hn::GetLane(hn::SumOfLanes(Floats(), values.real));
  row.imaginary[lane] = hn::GetLane(hn::SumOfLanes(Floats(), values.imaginary));
}

void sum_all(std::span<const FftBank::Product> products, std::size_t size, Row* sums) {
  // The processor can fetch ahead in only so many places, so each product is read in runs.
  constexpr std::size_t longest_run = 128;
  const std::size_t run = std::min(size, longest_run);
  const Values zero{hn::Zero(Floats()), hn::Zero(Floats())};
  Values first_sums[longest_run];
  Values second_sums[longest_run];
  for (std::size_t start = 0; start < size; start += run) {
    for (std::size_t i = 0; i < run; ++i) first_sums[i] = second_sums[i] = zero;
    for (const FftBank::Product product : products) {
      for (std::size_t i = 0; i < run; ++i) {
        for (std::size_t lane = 0; lane < FftBank::width; lane += hn::Lanes(Floats())) {
          const Values signal = get(product.signal[start + i], lane);
          first_sums[i] =
              plus_product(first_sums[i], signal, get(product.filters[0][start + i], lane));
          second_sums[i] =
              plus_product(second_sums[i], signal, get(product.filters[1][start + i], lane));
        }
      }
    }
    for (std::size_t i = 0; i < run; ++i) {
      put_total(first_sums[i], sums[start + i], 0);
      put_total(second_sums[i], sums[start + i], 1);
    }
  }
}

}  // namespace mda::fft_bank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mda {
namespace fft_bank {

HWY_EXPORT(forward_part);
HWY_EXPORT(inverse_part);
HWY_EXPORT(interleave);
HWY_EXPORT(sum_all);

}  // namespace fft_bank

FftBank::FftBank(std::size_t size) : twiddles_(size) {
  for (std::size_t k = 0; k < size; ++k) {
    const SinCos turn = sin_cos(-360.0 * static_cast<double>(k) / static_cast<double>(size));
    twiddles_[k] = {static_cast<float>(turn.cos), static_cast<float>(turn.sin)};
  }
}

void FftBank::load(const Signals& signals, std::size_t first, std::size_t count,
                   Row* rows) const noexcept {
  using namespace fft_bank;
  std::fill(rows, rows + first, Row{});
  HWY_DYNAMIC_DISPATCH(interleave)(signals, count, rows + first);
  std::fill(rows + first + count, rows + size(), Row{});
}

void FftBank::forward(Row* rows) const noexcept {
  using namespace fft_bank;
  HWY_DYNAMIC_DISPATCH(forward_part)(rows, size(), twiddles_.data(), 1);
}

void FftBank::inverse(Row* rows) const noexcept {
  using namespace fft_bank;
  HWY_DYNAMIC_DISPATCH(inverse_part)(rows, size(), twiddles_.data(), 1);
}

void FftBank::sum_products(std::span<const Product> products, Row* sums) const noexcept {
  using namespace fft_bank;
  HWY_DYNAMIC_DISPATCH(sum_all)(products, size(), sums);
}

}  // namespace mda
#endif
