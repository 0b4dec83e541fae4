#include "render/convolver.hpp"

#include <kiss_fftr.h>

#include <algorithm>
#include <cstdlib>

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

Convolver::Convolver(const std::vector<const HeadResponse*>& responses) : lanes_(responses.size()) {
  for (const HeadResponse* response : responses) {
    partitions_ = std::max(
        partitions_, (std::max(response->left.size(), response->right.size()) + block - 1) / block);
  }
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    lanes_[i].history.resize(partitions_);
    for (std::size_t ear = 0; ear < 2; ++ear) {
      std::vector<float> taps = ear == 0 ? responses[i]->left : responses[i]->right;
      taps.resize(partitions_ * block);
      for (std::size_t part = 0; part < partitions_; ++part) {
        std::array<float, 2 * block> padded{};
        for (std::size_t n = 0; n < block; ++n) padded[n] = taps[part * block + n] / (2 * block);
        transform(padded.data(), lanes_[i].filters[ear].emplace_back());
      }
    }
  }
}

void Convolver::reset() noexcept {
  filled_ = 0;
  for (Lane& lane : lanes_) {
    lane.window.fill(0);
    std::fill(lane.history.begin(), lane.history.end(), Spectrum{});
  }
}

void Convolver::transform(const float* window, Spectrum& out) {
  fft_.forward(window, scratch_.data());
  for (std::size_t bin = 0; bin < bins; ++bin) {
    out.real[bin] = scratch_[bin].real();
    out.imaginary[bin] = scratch_[bin].imag();
  }
}

void Convolver::process(const Bus& in, const Bus& ears) noexcept {
  for (std::size_t first = 0, count = 0; first < in.samples(); first += count) {
    count = std::min(in.samples() - first, block - filled_);
    convolve(in, ears, first, count);
    if ((filled_ += count) < block) continue;
    filled_ = 0;
    newest_ = (newest_ + 1) % partitions_;
    for (Lane& lane : lanes_) {
      std::copy_n(&lane.window[block], block, lane.window.begin());
      std::fill_n(&lane.window[block], block, 0.0F);
      ++lane.silent_blocks;
    }
  }
}

void Convolver::convolve(const Bus& in, const Bus& ears, std::size_t first, std::size_t count) {
  std::array<Spectrum, 2> sums{};
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    Lane& lane = lanes_[i];
    const std::span<const float> samples = in.lane(i).subspan(first, count);
    if (std::any_of(samples.begin(), samples.end(), [](float sample) { return sample != 0; }))
      lane.silent_blocks = 0;
    if (lane.silent_blocks > partitions_ + 1) continue;  // Its history is all zeros by now.
    std::copy(samples.begin(), samples.end(), &lane.window[block + filled_]);
    transform(lane.window.data(), lane.history[newest_]);
    for (std::size_t part = 0; part < partitions_; ++part) {
      const Spectrum& x = lane.history[(newest_ + partitions_ - part) % partitions_];
      for (std::size_t ear = 0; ear < 2; ++ear) {
        const Spectrum& h = lane.filters[ear][part];
        for (std::size_t bin = 0; bin < bins; ++bin) {
          sums[ear].real[bin] += x.real[bin] * h.real[bin] - x.imaginary[bin] * h.imaginary[bin];
          sums[ear].imaginary[bin] +=
              x.real[bin] * h.imaginary[bin] + x.imaginary[bin] * h.real[bin];
        }
      }
    }
  }
  for (std::size_t ear = 0; ear < 2; ++ear) {
    for (std::size_t bin = 0; bin < bins; ++bin)
      scratch_[bin] = {sums[ear].real[bin], sums[ear].imaginary[bin]};
    std::array<float, 2 * block> result;
    fft_.inverse(scratch_.data(), result.data());
    std::copy_n(&result[block + filled_], count, &ears.lane(ear)[first]);
  }
}

}  // namespace mda
