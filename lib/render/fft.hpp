#pragma once

#include <complex>
#include <cstddef>
#include <memory>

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

}  // namespace mda
