#include "render/kernels.hpp"

#include <array>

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
using Doubles = hn::CappedTag<double, 4>;

struct Ramp {
  float* out;
  float start;
  float step;
};

/// Several lanes at once, so that they share the load of the input.
template <std::size_t Count>
HWY_INLINE void mix_lanes(std::span<const float> in, const Ramp* ramps) {
  const Floats d;
  float* out[Count];
  hn::Vec<Floats> start[Count];
  hn::Vec<Floats> step[Count];
  for (std::size_t k = 0; k < Count; ++k) {
    out[k] = ramps[k].out;
    start[k] = hn::Set(d, ramps[k].start);
    step[k] = hn::Set(d, ramps[k].step);
  }
  auto index = hn::Iota(d, 0);
  const auto stride = hn::Set(d, static_cast<float>(hn::Lanes(d)));
  for (std::size_t n = 0; n < in.size(); n += hn::Lanes(d)) {
    const auto samples = hn::LoadU(d, in.data() + n);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      const auto gain = hn::MulAdd(index, step[k], start[k]);
      hn::StoreU(hn::MulAdd(samples, gain, hn::LoadU(d, out[k] + n)), d, out[k] + n);
    }
    index = hn::Add(index, stride);
  }
}

void mix_all(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
             std::size_t stride) {
  constexpr std::size_t batch = 32;
  const float per_sample = 1 / static_cast<float>(in.size());
  for (std::size_t first = 0; first < from.size(); first += batch) {
    std::array<Ramp, batch> ramps;
    std::size_t count = 0;
    for (std::size_t lane = first; lane < std::min(first + batch, from.size()); ++lane) {
      ramps[count] = {bus + lane * stride, from[lane], (to[lane] - from[lane]) * per_sample};
      count += std::abs(from[lane]) + std::abs(to[lane]) > 0 ? 1 : 0;
    }
    const Ramp* next = ramps.data();
    for (; count > 4; count -= 4, next += 4) mix_lanes<4>(in, next);
    switch (count) {
      case 4:
        mix_lanes<4>(in, next);
        break;
      case 3:
        mix_lanes<3>(in, next);
        break;
      case 2:
        mix_lanes<2>(in, next);
        break;
      case 1:
        mix_lanes<1>(in, next);
        break;
      default:
        break;
    }
  }
}

/// acos(x) / sqrt(1 - x) on 0 to 1, interpolated at Chebyshev nodes. The arc is good to 1e-10.
constexpr double acos_terms[] = {1.570796326781,       -0.214601832586949,  0.0890484282693853,
                                 -0.050789085896045,   0.0336437437269916,  -0.0241467605340804,
                                 0.017772661358865,    -0.0124426685703961, 0.00747512955544072,
                                 -0.00340406444492158, 0.00100034722920211, -0.000138662522909273};

void half_widths(const Cone& cone, const ExtentTable::Rings& rings, int begin, int end,
                 double* out) {
  const Doubles d;
  const auto one = hn::Set(d, 1);
  for (auto ring = static_cast<std::size_t>(begin); ring < static_cast<std::size_t>(end);
       ring += hn::Lanes(d)) {
    // The spherical law of cosines, solved for the difference in azimuth.
    const auto rise = hn::NegMulAdd(hn::LoadU(d, &rings.sin_elevation[ring]),
                                    hn::Set(d, cone.sin_elevation), hn::Set(d, cone.cos_aperture));
    const auto cosine = hn::Mul(rise, hn::Mul(hn::LoadU(d, &rings.inverse_cos_elevation[ring]),
                                              hn::Set(d, cone.inverse_cos_elevation)));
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
    const auto arc = hn::IfThenElse(hn::Lt(cosine, hn::Zero(d)),
                                    hn::Sub(hn::Set(d, std::numbers::pi), acute), acute);
    const auto width = hn::Add(arc, hn::Set(d, cone.divergence));
    hn::StoreU(hn::Mul(width, hn::LoadU(d, &rings.sources_per_radian[ring])), d, out + ring);
  }
}

void sum_all_runs(const float* rows, std::size_t stride, std::span<const ExtentTable::Run> runs,
                  float* out) {
  const Floats d;
  for (std::size_t lane = 0; lane < stride; lane += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
    for (const ExtentTable::Run& run : runs) {
      // Subtracting first makes a lane that the run does not touch exactly zero.
      sum = hn::Add(sum, hn::Sub(hn::LoadU(d, rows + run.end * stride + lane),
                                 hn::LoadU(d, rows + run.begin * stride + lane)));
    }
    hn::StoreU(sum, d, out + lane);
  }
}

}  // namespace mda::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mda::kernels {

HWY_EXPORT(mix_all);
HWY_EXPORT(half_widths);
HWY_EXPORT(sum_all_runs);

void mix(std::span<const float> in, std::span<const float> from, const float* to, float* bus,
         std::size_t stride) noexcept {
  HWY_DYNAMIC_DISPATCH(mix_all)(in, from, to, bus, stride);
}

void ring_half_widths(const Cone& cone, const ExtentTable::Rings& rings, int begin, int end,
                      double* out) noexcept {
  HWY_DYNAMIC_DISPATCH(half_widths)(cone, rings, begin, end, out);
}

void sum_runs(const float* rows, std::size_t stride, std::span<const ExtentTable::Run> runs,
              float* out) noexcept {
  HWY_DYNAMIC_DISPATCH(sum_all_runs)(rows, stride, runs, out);
}

}  // namespace mda::kernels
#endif
