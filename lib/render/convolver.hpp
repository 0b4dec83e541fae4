// Many signals through a pair of filters each, into two ears: uniformly partitioned overlap-save.
// A block that is not yet full is transformed as it stands, so there is no delay at any block size.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"

namespace mda {

/// A real FFT of one size. Neither direction scales.
class RealFft {
 public:
  explicit RealFft(std::size_t size);
  void forward(const float* signal, std::complex<float>* spectrum) const noexcept;
  void inverse(const std::complex<float>* spectrum, float* signal) const noexcept;

 private:
  using Plan = std::unique_ptr<void, void (*)(void*)>;
  Plan forward_;
  Plan inverse_;
};

class Convolver {
 public:
  /// The responses of each lane.
  explicit Convolver(const std::vector<const HeadResponse*>& responses);

  /// `ears` must have two lanes, as long as those of `in`.
  void process(const Bus& in, const Bus& ears) noexcept;
  void reset() noexcept;

 private:
  static constexpr std::size_t block = 256;
  static constexpr std::size_t bins = block + 1;

  /// Real parts, then imaginary parts, which lets the products vectorise.
  struct Spectrum {
    std::array<float, bins> real{};
    std::array<float, bins> imaginary{};
  };

  struct Lane {
    std::array<float, 2 * block> window{};  ///< The last block, and the one being filled.
    std::vector<Spectrum> history;          ///< Of each window, in a ring.
    std::array<std::vector<Spectrum>, 2> filters;
    std::size_t silent_blocks = SIZE_MAX / 2;
  };

  void transform(const float* window, Spectrum& out);
  void convolve(const Bus& in, const Bus& ears, std::size_t first, std::size_t count);

  RealFft fft_{2 * block};
  std::size_t partitions_ = 1;
  std::vector<Lane> lanes_;
  std::size_t filled_ = 0;
  std::size_t newest_ = 0;
  std::array<std::complex<float>, bins> scratch_{};
};

}  // namespace mda
