#include "render/convolver.hpp"

#include <algorithm>

namespace mda {
namespace {

void add_product(const float* __restrict x, const float* __restrict h, float* __restrict sum,
                 std::size_t bins) {
  for (std::size_t real = 0; real < bins; ++real) {
    const std::size_t imaginary = bins + real;
    sum[real] += x[real] * h[real] - x[imaginary] * h[imaginary];
    sum[imaginary] += x[real] * h[imaginary] + x[imaginary] * h[real];
  }
}

}  // namespace

Convolver::Convolver(const std::vector<const HeadResponse*>& responses, std::size_t block)
    : block_(block), bins_(block + 1), fft_(2 * block), lanes_(responses.size()) {
  for (const HeadResponse* response : responses) {
    partitions_ = std::max(
        partitions_, (std::max(response->left.size(), response->right.size()) + block - 1) / block);
  }
  for (Spectra& sum : sums_) sum.resize(spectrum_size());
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    Lane& lane = lanes_[i];
    lane.window.resize(2 * block);
    lane.history.resize(partitions_ * spectrum_size());
    for (std::size_t ear = 0; ear < 2; ++ear) {
      std::vector<float> taps = ear == 0 ? responses[i]->left : responses[i]->right;
      taps.resize(partitions_ * block);
      lane.filters[ear].resize(partitions_ * spectrum_size());
      for (std::size_t part = 0; part < partitions_; ++part) {
        std::array<float, 2 * longest_block> padded{};
        for (std::size_t n = 0; n < block; ++n)
          padded[n] = taps[part * block + n] / static_cast<float>(2 * block);
        transform(padded.data(), &lane.filters[ear][part * spectrum_size()]);
      }
    }
  }
}

void Convolver::reset() noexcept {
  filled_ = 0;
  for (Lane& lane : lanes_) {
    std::fill(lane.window.begin(), lane.window.end(), 0.0F);
    std::fill(lane.history.begin(), lane.history.end(), 0.0F);
  }
}

void Convolver::transform(const float* window, float* spectrum) {
  fft_.forward(window, scratch_.data());
  for (std::size_t bin = 0; bin < bins_; ++bin) {
    spectrum[bin] = scratch_[bin].real();
    spectrum[bins_ + bin] = scratch_[bin].imag();
  }
}

void Convolver::process(const Bus& in, const Bus& ears, std::size_t first,
                        std::size_t count) noexcept {
  for (const std::size_t end = first + count; first < end;) {
    const std::size_t run = std::min(end - first, rest_of_block());
    convolve(in, ears, first, run);
    first += run;
    filled_ += run;
    if (filled_ < block_) continue;
    filled_ = 0;
    newest_ = (newest_ + 1) % partitions_;
    for (Lane& lane : lanes_) {
      std::copy_n(&lane.window[block_], block_, lane.window.begin());
      std::fill_n(&lane.window[block_], block_, 0.0F);
      ++lane.silent_blocks;
    }
  }
}

void Convolver::convolve(const Bus& in, const Bus& ears, std::size_t first, std::size_t count) {
  for (Spectra& sum : sums_) std::fill(sum.begin(), sum.end(), 0.0F);
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    Lane& lane = lanes_[i];
    const std::span<const float> samples = in.lane(i).subspan(first, count);
    if (std::any_of(samples.begin(), samples.end(), [](float sample) { return sample != 0; }))
      lane.silent_blocks = 0;
    if (lane.silent_blocks > partitions_ + 1) continue;  // Its history is all zeros by now.
    std::copy(samples.begin(), samples.end(), &lane.window[block_ + filled_]);
    transform(lane.window.data(), &lane.history[newest_ * spectrum_size()]);
    for (std::size_t part = 0; part < partitions_; ++part) {
      const std::size_t age = (newest_ + partitions_ - part) % partitions_;
      for (std::size_t ear = 0; ear < 2; ++ear) {
        add_product(&lane.history[age * spectrum_size()],
                    &lane.filters[ear][part * spectrum_size()], sums_[ear].data(), bins_);
      }
    }
  }
  for (std::size_t ear = 0; ear < 2; ++ear) {
    for (std::size_t bin = 0; bin < bins_; ++bin)
      scratch_[bin] = {sums_[ear][bin], sums_[ear][bins_ + bin]};
    std::array<float, 2 * longest_block> result;
    fft_.inverse(scratch_.data(), result.data());
    std::copy_n(&result[block_ + filled_], count, &ears.lane(ear)[first]);
  }
}

}  // namespace mda
