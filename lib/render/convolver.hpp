// Many signals through a pair of filters each, into two ears: uniformly partitioned overlap-save.
// A block that is not yet full is transformed as it stands, so there is no delay at any block size.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"
#include "render/fft.hpp"

namespace mda {

class Convolver {
 public:
  /// Long blocks take the least work in all, and short ones the least at a time.
  static constexpr std::size_t longest_block = 256;

  /// The responses of each lane.
  explicit Convolver(const std::vector<const HeadResponse*>& responses,
                     std::size_t block = longest_block);

  /// `ears` must have two lanes, as long as those of `in`.
  void process(const Bus& in, const Bus& ears) noexcept { process(in, ears, 0, in.samples()); }
  void process(const Bus& in, const Bus& ears, std::size_t first, std::size_t count) noexcept;
  void reset() noexcept;

  /// Any fewer samples than this take as much work.
  [[nodiscard]] std::size_t rest_of_block() const { return block_ - filled_; }

 private:
  /// Spectra one after another. Each is its real parts and then its imaginary parts, which lets
  /// the products vectorise.
  using Spectra = std::vector<float>;

  struct Lane {
    std::vector<float> window;  ///< The last block, and the one being filled.
    Spectra history;            ///< Of each window, in a ring.
    std::array<Spectra, 2> filters;
    std::size_t silent_blocks = SIZE_MAX / 2;
  };

  void transform(const float* window, float* spectrum);
  void convolve(const Bus& in, const Bus& ears, std::size_t first, std::size_t count);
  [[nodiscard]] std::size_t spectrum_size() const { return 2 * bins_; }

  std::size_t block_;
  std::size_t bins_;
  RealFft fft_;
  std::size_t partitions_ = 1;
  std::vector<Lane> lanes_;
  std::size_t filled_ = 0;
  std::size_t newest_ = 0;
  std::array<Spectra, 2> sums_;
  std::array<std::complex<float>, longest_block + 1> scratch_{};
};

}  // namespace mda
