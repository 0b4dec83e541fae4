// Eight complex FFTs side by side, one in each lane of a vector. Convolving many signals this way
// needs no shuffles and no sorting of bins, and is several times faster than a transform for each.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

namespace mda {

class FftBank {
 public:
  static constexpr std::size_t width = 8;

  /// One sample or one bin of each transform.
  struct alignas(64) Row {
    std::array<float, width> real{};
    std::array<float, width> imaginary{};
  };

  /// A spectrum, and the two by which it is to be multiplied.
  struct Product {
    const Row* signal;
    std::array<const Row*, 2> filters;
  };

  /// Those of the real parts, and then those of the imaginary parts.
  using Signals = std::array<const float*, 2 * width>;

  /// The size is a power of two.
  explicit FftBank(std::size_t size);

  [[nodiscard]] std::size_t size() const { return twiddles_.size(); }

  /// Fills the rows with zeros, but for `count` samples of the signals from row `first` on.
  void load(const Signals& signals, std::size_t first, std::size_t count, Row* rows) const noexcept;
  /// In place. The bins are in an order of their own, and neither direction scales.
  void forward(Row* rows) const noexcept;
  void inverse(Row* rows) const noexcept;
  /// Sums over all the products and all their lanes. The sum for each of the two filters goes to
  /// that lane of `sums`, whose other lanes are left as they are.
  void sum_products(std::span<const Product> products, Row* sums) const noexcept;

 private:
  std::vector<std::complex<float>> twiddles_;
};

}  // namespace mda
