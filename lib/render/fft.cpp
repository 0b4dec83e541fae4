#include "render/fft.hpp"

#include <kiss_fftr.h>

#include <cstdlib>
#include <new>

namespace mda {

RealFft::RealFft(std::size_t size)
    : forward_(kiss_fftr_alloc(static_cast<int>(size), 0, nullptr, nullptr), std::free),
      inverse_(kiss_fftr_alloc(static_cast<int>(size), 1, nullptr, nullptr), std::free) {
  if (forward_ == nullptr || inverse_ == nullptr) throw std::bad_alloc();
}

void RealFft::forward(const float* signal, std::complex<float>* spectrum) const noexcept {
  kiss_fftr(static_cast<kiss_fftr_cfg>(forward_.get()), signal,
            reinterpret_cast<kiss_fft_cpx*>(spectrum));
}

void RealFft::inverse(const std::complex<float>* spectrum, float* signal) const noexcept {
  kiss_fftri(static_cast<kiss_fftr_cfg>(inverse_.get()),
             reinterpret_cast<const kiss_fft_cpx*>(spectrum), signal);
}

}  // namespace mda
