#include "render/kernels.hpp"

#include <bit>

#include "bits/pcm.hpp"
#include "bits/simd_targets.hpp"

// Highway compiles this file once for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mda::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, signal_block>;
using Gains = hn::CappedTag<float, gain_block>;
using Doubles = hn::CappedTag<double, Tile::size>;

struct Ramp {
  float* out;
  float start;
  float step;
};

struct FloatInput {
  const float* samples;
  std::size_t size;

  HWY_INLINE void fetch_ahead(std::size_t /*n*/) const {}
  [[nodiscard]] HWY_INLINE hn::Vec<Floats> at(std::size_t n) const {
    return hn::LoadU(Floats(), samples + n);
  }
};

/// Several lanes at once, so that they share the load of the input.
template <std::size_t Count, class Input, class NextRamp>
HWY_INLINE void mix_lanes(const Input in, const NextRamp& next) {
  const Floats d;
  float* out[Count];
  hn::Vec<Floats> start[Count];
  hn::Vec<Floats> step[Count];
#pragma GCC unroll 5
  for (std::size_t k = 0; k < Count; ++k) {
    const Ramp ramp = next();
    out[k] = ramp.out;
    start[k] = hn::Set(d, ramp.start);
    step[k] = hn::Set(d, ramp.step);
  }
  auto index = hn::Iota(d, 0);
  const auto stride = hn::Set(d, static_cast<float>(hn::Lanes(d)));
  for (std::size_t block = 0; block < in.size; block += signal_block) {
    in.fetch_ahead(block);
#pragma GCC unroll 2
    for (std::size_t i = 0; i < signal_block; i += hn::Lanes(d)) {
      const std::size_t n = block + i;
      const auto samples = in.at(n);
#pragma GCC unroll 5
      for (std::size_t k = 0; k < Count; ++k) {
        const auto gain = hn::MulAdd(index, step[k], start[k]);
        hn::StoreU(hn::MulAdd(samples, gain, hn::LoadU(d, out[k] + n)), d, out[k] + n);
      }
      index = hn::Add(index, stride);
    }
  }
}

constexpr std::size_t lanes_in_a_batch = 64;

/// A bit for each of the first `count` lanes, at most a batch, whose gains are not both zero.
HWY_INLINE std::uint64_t lanes_heard(const float* from, const float* to, std::size_t count) {
  const Gains d;
  std::uint64_t heard = 0;
  for (std::size_t lane = 0; lane < count; lane += hn::Lanes(d)) {
    const auto size = hn::Add(hn::Abs(hn::LoadU(d, from + lane)), hn::Abs(hn::LoadU(d, to + lane)));
    std::uint8_t bits[8] = {};
    hn::StoreMaskBits(d, hn::Gt(size, hn::Zero(d)), bits);
    heard |= std::uint64_t{bits[0]} << lane;
  }
  return count < lanes_in_a_batch ? heard & ((std::uint64_t{1} << count) - 1) : heard;
}

constexpr int most_lanes_at_once = 5;

template <class Input>
HWY_INLINE void mix_heard(const Input& in, std::uint64_t heard, const float* from, const float* to,
                          float* bus, std::size_t stride) {
  const float per_sample = 1 / static_cast<float>(in.size);
  const auto next = [&]() HWY_ATTR {
    const auto lane = static_cast<std::size_t>(std::countr_zero(heard));
    heard &= heard - 1;
    return Ramp{bus + lane * stride, from[lane], (to[lane] - from[lane]) * per_sample};
  };
  int count = std::popcount(heard);
  for (; count > most_lanes_at_once; count -= 4) mix_lanes<4>(in, next);
  if (count == 5) mix_lanes<5>(in, next);
  if (count == 4) mix_lanes<4>(in, next);
  if (count == 3) mix_lanes<3>(in, next);
  if (count == 2) mix_lanes<2>(in, next);
  if (count == 1) mix_lanes<1>(in, next);
}

void mix_all(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
             std::size_t stride) {
  for (std::size_t first = 0; first < from.size(); first += lanes_in_a_batch) {
    const std::uint64_t heard =
        lanes_heard(&from[first], to + first, std::min(lanes_in_a_batch, from.size() - first));
    mix_heard(FloatInput{in.data(), in.size()}, heard, &from[first], to + first,
              bus + first * stride, stride);
  }
}

#if HWY_TARGET == HWY_SCALAR

void mix_run(const PackedRun& in, std::span<float> scratch, std::span<const float> from,
             const float* to, float* bus, std::size_t stride) {
  pcm::unpack(in.data, in.bit, pcm::Width::bits24, scratch);
  mix_all(scratch, from, to, bus, stride);
}

#else

using Words = hn::RebindToUnsigned<Floats>;
using Octets = hn::Repartition<std::uint8_t, Floats>;

/// Byte shuffles stay within blocks of 16 bytes, so each block is loaded with four samples.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag d, const std::uint8_t* bytes) {
  if constexpr (hn::MaxLanes(Tag()) == 16) {
    return hn::LoadU(d, bytes);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(d, load_blocks(half, bytes + hn::Lanes(half) / 4 * 3),
                       load_blocks(half, bytes));
  }
}

struct PackedInput {
  const std::uint8_t* bytes;
  std::size_t size;
  hn::Vec<Octets> order;
  hn::Vec<Words> shift;

  /// The next slice follows, and is too far ahead for the processor to foresee.
  HWY_INLINE void fetch_ahead(std::size_t n) const {
    const std::uintptr_t next_slice = reinterpret_cast<std::uintptr_t>(bytes) + 3 * (size + n);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past its array.
    __builtin_prefetch(reinterpret_cast<const void*>(next_slice), 0, 2);
  }

  [[nodiscard]] HWY_INLINE hn::Vec<Floats> at(std::size_t n) const {
    const auto words =
        hn::BitCast(Words(), hn::TableLookupBytes(load_blocks(Octets(), bytes + 3 * n), order));
    const auto samples = hn::And(hn::Shl(words, shift), hn::Set(Words(), 0xFFFFFF00));
    return hn::Mul(hn::ConvertTo(Floats(), hn::BitCast(hn::RebindToSigned<Floats>(), samples)),
                   hn::Set(Floats(), 0x1p-31F));
  }
};

void mix_run(const PackedRun& in, std::span<float> scratch, std::span<const float> from,
             const float* to, float* bus, std::size_t stride) {
  alignas(16) static constexpr std::uint8_t order[16] = {3, 2, 1, 0, 6,  5,  4,  3,
                                                         9, 8, 7, 6, 12, 11, 10, 9};
  const Octets d;
  const auto moved =
      hn::Add(hn::LoadDup128(d, order), hn::Set(d, static_cast<std::uint8_t>(in.bytes_before)));
  const PackedInput packed{reinterpret_cast<const std::uint8_t*>(in.data) - in.bytes_before,
                           scratch.size(), hn::And(moved, hn::Set(d, 15)),
                           hn::Set(Words(), in.bit)};
  if (from.size() <= lanes_in_a_batch) {
    const std::uint64_t heard = lanes_heard(from.data(), to, from.size());
    if (std::popcount(heard) <= most_lanes_at_once)
      return mix_heard(packed, heard, from.data(), to, bus, stride);
  }
  // More lanes take several passes, which share one unpacking.
  for (std::size_t block = 0; block < scratch.size(); block += signal_block) {
    packed.fetch_ahead(block);
#pragma GCC unroll 2
    for (std::size_t i = 0; i < signal_block; i += hn::Lanes(Floats()))
      hn::StoreU(packed.at(block + i), Floats(), &scratch[block + i]);
  }
  mix_all(scratch, from, to, bus, stride);
}

#endif

/// acos(x) / sqrt(1 - x) on 0 to 1, interpolated at Chebyshev nodes. The arc is good to 1e-10.
constexpr double acos_terms[] = {1.570796326781,       -0.214601832586949,  0.0890484282693853,
                                 -0.050789085896045,   0.0336437437269916,  -0.0241467605340804,
                                 0.017772661358865,    -0.0124426685703961, 0.00747512955544072,
                                 -0.00340406444492158, 0.00100034722920211, -0.000138662522909273};

HWY_INLINE hn::Vec<Doubles> arc_cosine(hn::Vec<Doubles> cosine) {
  const Doubles d;
  const auto one = hn::Set(d, 1);
  const auto x = hn::Min(hn::Abs(cosine), one);
  const auto x2 = hn::Mul(x, x);
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
#pragma GCC unroll 6
  for (std::size_t k = std::size(acos_terms); k != 0; k -= 2) {
    even = hn::MulAdd(even, x2, hn::Set(d, acos_terms[k - 2]));
    odd = hn::MulAdd(odd, x2, hn::Set(d, acos_terms[k - 1]));
  }
  const auto acute = hn::Mul(hn::MulAdd(odd, x, even), hn::Sqrt(hn::Sub(one, x)));
  return hn::IfThenElse(hn::Lt(cosine, hn::Zero(d)), hn::Sub(hn::Set(d, std::numbers::pi), acute),
                        acute);
}

HWY_INLINE void find_runs(const Cone& cone, const ExtentTable::Rings& rings, std::size_t ring,
                          ExtentTable::Runs& runs) {
  const Doubles d;
  const auto load = [&](const ExtentTable::Rings::Column& column)
                        HWY_ATTR { return hn::LoadU(d, &column[ring]); };
  // The spherical law of cosines, solved for the difference in azimuth.
  const auto rise = hn::NegMulAdd(load(rings.sin_elevation), hn::Set(d, cone.sin_elevation),
                                  hn::Set(d, cone.cos_aperture));
  const auto cosine = hn::Mul(
      rise, hn::Mul(load(rings.inverse_cos_elevation), hn::Set(d, cone.inverse_cos_elevation)));
  const auto half_angle = hn::Add(arc_cosine(cosine), hn::Set(d, cone.divergence));

  const auto size = load(rings.size);
  const auto per_radian = hn::Mul(size, hn::Set(d, 0.5 / std::numbers::pi));
  const auto half_width = hn::MulAdd(half_angle, per_radian, hn::Set(d, cone.margin));
  const auto centre = hn::Mul(hn::Set(d, cone.azimuth), per_radian);
  const auto first = hn::Ceil(hn::Sub(centre, half_width));
  const auto count =
      hn::Min(hn::Add(hn::Sub(hn::Floor(hn::Add(centre, half_width)), first), hn::Set(d, 1)), size);
  const auto begin =
      hn::Max(hn::Add(first, hn::IfThenElseZero(hn::Lt(first, hn::Zero(d)), size)), hn::Zero(d));
  const auto end = hn::Add(begin, count);

  const hn::Rebind<std::int32_t, Doubles> integers;
  const auto store = [&](hn::Vec<Doubles> source, ExtentTable::Runs::Column& column) HWY_ATTR {
    hn::StoreU(hn::DemoteTo(integers, hn::Add(source, load(rings.first_row))), integers,
               &column[ring]);
  };
  store(begin, runs.begin);
  store(hn::Min(end, size), runs.end);
  store(hn::Max(hn::Sub(end, size), hn::Zero(d)), runs.wrapped_end);
}

template <std::size_t Count, class Tag>
HWY_INLINE void sum_runs(Tag d, const float* rows, std::size_t stride,
                         const ExtentTable::Runs& runs, std::size_t begin, std::size_t end,
                         float* out) {
  hn::Vec<Tag> sums[Count];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) sums[k] = hn::Zero(d);
  for (std::size_t ring = begin; ring < end; ++ring) {
    const float* first = rows + runs.begin[ring] * stride;
    const float* last = rows + runs.end[ring] * stride;
    const float* wrapped = rows + runs.wrapped_end[ring] * stride;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      const std::size_t lane = k * hn::Lanes(d);
      // Subtracting first makes a lane that the run does not touch exactly zero.
      const auto run = hn::Sub(hn::LoadU(d, last + lane), hn::LoadU(d, first + lane));
      sums[k] = hn::Add(sums[k], hn::Add(run, hn::LoadU(d, wrapped + lane)));
    }
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) hn::StoreU(sums[k], d, out + k * hn::Lanes(d));
}

void find_within(const Cone& cone, const ExtentTable::Rings& rings, ExtentTable::Sources& found) {
  const Cone own = cone;  // The stores below cannot change a copy.
  for (std::size_t ring = found.first_ring; ring < found.end_ring; ring += hn::Lanes(Doubles()))
    find_runs(own, rings, ring, found.runs);
}

void sum_within(const ExtentTable::Sources& found, const float* rows, std::span<float> gains) {
  const auto& [begin, end, runs] = found;
  const Floats d;
  const std::size_t size = gains.size();
  std::size_t lane = 0;
  for (; lane + 4 * hn::Lanes(d) <= size; lane += 4 * hn::Lanes(d))
    sum_runs<4>(d, rows + lane, size, runs, begin, end, &gains[lane]);
  for (; lane + 2 * hn::Lanes(d) <= size; lane += 2 * hn::Lanes(d))
    sum_runs<2>(d, rows + lane, size, runs, begin, end, &gains[lane]);
  for (; lane + hn::Lanes(d) <= size; lane += hn::Lanes(d))
    sum_runs<1>(d, rows + lane, size, runs, begin, end, &gains[lane]);
  if (lane < size) sum_runs<1>(Gains(), rows + lane, size, runs, begin, end, &gains[lane]);
}

HWY_INLINE hn::Vec<Doubles> dot_tile(const Tile& tile, std::size_t first, Vec3 v) {
  const Doubles d;
  const auto x = hn::Mul(hn::Load(d, &tile.x[first]), hn::Set(d, v.x));
  const auto xy = hn::MulAdd(hn::Load(d, &tile.y[first]), hn::Set(d, v.y), x);
  return hn::MulAdd(hn::Load(d, &tile.z[first]), hn::Set(d, v.z), xy);
}

/// Lists them, and returns how many there are.
HWY_INLINE std::size_t find_tiles(const Stadium& shape, const TiledSphere& sphere,
                                  std::uint32_t* reached) {
  const Gains d;
  const auto all = [d](double value) HWY_ATTR { return hn::Set(d, static_cast<float>(value)); };
  std::size_t count = 0;
  for (std::size_t first = 0; first < sphere.tiles.size(); first += 64) {
    std::uint64_t near = 0;
    for (std::size_t i = 0; i < 64; i += hn::Lanes(d)) {
      auto cosine = hn::Mul(hn::LoadU(d, &sphere.x[first + i]), all(shape.centre.x));
      cosine = hn::MulAdd(hn::LoadU(d, &sphere.y[first + i]), all(shape.centre.y), cosine);
      cosine = hn::MulAdd(hn::LoadU(d, &sphere.z[first + i]), all(shape.centre.z), cosine);
      std::uint8_t bits[8] = {};
      hn::StoreMaskBits(d, hn::Gt(cosine, all(shape.cos_reach)), bits);
      near |= std::uint64_t{bits[0]} << i;
    }
    if (const std::size_t left = sphere.tiles.size() - first; left < 64)
      near &= (std::uint64_t{1} << left) - 1;
    for (; near != 0; near &= near - 1)
      reached[count++] = static_cast<std::uint32_t>(first + std::countr_zero(near));
  }
  return count;
}

/// In double precision, since the arc cosine magnifies the errors of small angles.
HWY_INLINE void weigh_tiles(const Stadium shape, const Tile* tiles,
                            std::span<const std::uint32_t> reached, float* weights) {
  const Doubles d;
  const hn::Rebind<float, Doubles> floats;
  const auto end_sin = hn::Set(d, shape.end.sin);
  const auto end_cos = hn::Set(d, shape.end.cos);
  const auto ahead_of_long_arc = hn::Set(d, shape.end.cos < 0 ? 0 : 2);
  const auto slope = hn::Set(d, 1 / shape.fade);
  const auto at_centre = hn::Set(d, 1 + shape.radius / shape.fade);
  // Short loops let the processor overlap many of these long chains of operations.
  HWY_ALIGN double cosines[TiledSphere::max_tiles * Tile::size];
  std::size_t count = 0;
  for (const std::uint32_t tile : reached) {
    for (std::size_t i = 0; i < Tile::size; i += hn::Lanes(d), count += hn::Lanes(d)) {
      auto cosine = dot_tile(tiles[tile], i, shape.centre);
      if (shape.end.cos != 1) {
        const auto aside = hn::Abs(dot_tile(tiles[tile], i, shape.along));
        const auto is_beside_arc = hn::Or(hn::Lt(hn::Mul(aside, end_cos), hn::Mul(cosine, end_sin)),
                                          hn::Gt(cosine, ahead_of_long_arc));
        cosine = hn::IfThenElse(is_beside_arc,
                                hn::Sqrt(hn::MulAdd(aside, aside, hn::Mul(cosine, cosine))),
                                hn::MulAdd(aside, end_sin, hn::Mul(cosine, end_cos)));
      }
      hn::Store(cosine, d, &cosines[count]);
    }
  }
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto weight = hn::NegMulAdd(arc_cosine(hn::Load(d, &cosines[i])), slope, at_centre);
    hn::StoreU(hn::DemoteTo(floats, hn::Clamp(weight, hn::Zero(d), hn::Set(d, 1))), floats,
               &weights[i]);
  }
}

void sum_weighted(const Stadium& shape, const TiledSphere& sphere, double* gains) {
  constexpr std::size_t block = TiledSphere::lane_block;
  const hn::CappedTag<float, Tile::size> d;
  std::uint32_t reached[TiledSphere::max_tiles];
  const std::size_t count = find_tiles(shape, sphere, reached);
  HWY_ALIGN float weights[TiledSphere::max_tiles * Tile::size];
  weigh_tiles(shape, sphere.tiles.data(), {reached, count}, weights);
  std::fill_n(gains, sphere.lanes, 0.0);
  for (std::size_t lane = 0; lane < sphere.lanes; lane += block) {
    for (std::size_t i = 0; i < Tile::size; i += hn::Lanes(d)) {
      hn::Vec<decltype(d)> sums[block] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
      for (std::size_t k = 0; k < count; ++k) {
        const auto weight = hn::Load(d, &weights[k * Tile::size + i]);
        const float* rows = &sphere.gains[(reached[k] * sphere.lanes + lane) * Tile::size + i];
#pragma GCC unroll 4
        for (std::size_t j = 0; j < block; ++j)
          sums[j] = hn::MulAdd(weight, hn::Load(d, rows + j * Tile::size), sums[j]);
      }
#pragma GCC unroll 4
      for (std::size_t j = 0; j < block; ++j)
        gains[lane + j] += hn::GetLane(hn::SumOfLanes(d, sums[j]));
    }
  }
}

void add_weighted_rows(const float* rows, std::span<const WeightedRow> terms,
                       std::span<float> gains) {
  const Gains d;
  for (std::size_t lane = 0; lane < gains.size(); lane += hn::Lanes(d)) {
    auto sum = hn::LoadU(d, &gains[lane]);
    for (const WeightedRow& term : terms)
      sum = hn::MulAdd(hn::LoadU(d, rows + term.row * gains.size() + lane), hn::Set(d, term.weight),
                       sum);
    hn::StoreU(sum, d, &gains[lane]);
  }
}

void scale_to_unit_power(std::span<float> gains) {
  const Gains d;
  auto power = hn::Zero(d);
  for (std::size_t lane = 0; lane < gains.size(); lane += hn::Lanes(d)) {
    const auto some = hn::LoadU(d, &gains[lane]);
    power = hn::MulAdd(some, some, power);
  }
  const auto norm = hn::Max(hn::Sqrt(hn::SumOfLanes(d, power)), hn::Set(d, 1e-18F));
  for (std::size_t lane = 0; lane < gains.size(); lane += hn::Lanes(d))
    hn::StoreU(hn::Div(hn::LoadU(d, &gains[lane]), norm), d, &gains[lane]);
}

}  // namespace mda::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mda::kernels {

HWY_EXPORT(mix_all);
HWY_EXPORT(mix_run);
HWY_EXPORT(find_within);
HWY_EXPORT(sum_within);
HWY_EXPORT(sum_weighted);
HWY_EXPORT(add_weighted_rows);
HWY_EXPORT(scale_to_unit_power);

void mix(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
         std::size_t stride) noexcept {
  HWY_DYNAMIC_DISPATCH(mix_all)(in, from, to, bus, stride);
}

void mix_packed(const PackedRun& in, std::span<float> scratch, std::span<const float> from,
                const float* to, float* bus, std::size_t stride) noexcept {
  HWY_DYNAMIC_DISPATCH(mix_run)(in, scratch, from, to, bus, stride);
}

void add_rows(const float* rows, std::span<const WeightedRow> terms,
              std::span<float> gains) noexcept {
  HWY_DYNAMIC_DISPATCH(add_weighted_rows)(rows, terms, gains);
}

void sum_stadium(const Stadium& shape, const TiledSphere& sphere, double* gains) noexcept {
  HWY_DYNAMIC_DISPATCH(sum_weighted)(shape, sphere, gains);
}

void normalise(std::span<float> gains) noexcept {
  HWY_DYNAMIC_DISPATCH(scale_to_unit_power)(gains);
}

void find_extent(const Cone& cone, const ExtentTable::Rings& rings,
                 ExtentTable::Sources& found) noexcept {
  HWY_DYNAMIC_DISPATCH(find_within)(cone, rings, found);
}

void sum_extent(const ExtentTable::Sources& found, const float* rows,
                std::span<float> gains) noexcept {
  HWY_DYNAMIC_DISPATCH(sum_within)(found, rows, gains);
}

}  // namespace mda::kernels
#endif
