#include "render/head_loudness.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <numeric>

#include "render/decorrelator.hpp"
#include "render/fft.hpp"
#include "render/panner.hpp"

namespace mda {
namespace {

/// The power for each hertz of the sound whose loudness is kept. Lanes add in phase mostly in the
/// bass, so no one gain suits every sound: this lies between pink noise and speech.
double programme_density(double hertz) {
  const double pink = 1 / hertz;
  const double speech = 1 / (1 + std::pow(100 / hertz, 4)) / (1 + std::pow(hertz / 500, 3));
  constexpr double speech_share = 0.014;  // The widest object errs equally for the two.
  return pink + speech_share * speech;
}

/// The analogue shapes of the two filters of BS.1770, as a ratio of powers.
double k_weighting(double hertz) {
  const double high_pass = 1 / (1 + std::pow(38 / hertz, 2));
  const double above_shelf = std::pow(hertz / 1682, 4);
  return high_pass * high_pass * (1 + 2.51 * above_shelf) / (1 + above_shelf);
}

/// Weighted spectra, at so few frequencies that comparing every pair of lanes is quick.
class LoudnessBands {
 public:
  using Spectrum = std::vector<std::complex<float>>;

  explicit LoudnessBands(std::uint32_t sample_rate)
      : size_(std::bit_ceil(std::clamp<std::size_t>(sample_rate / 24, 2048, 16384))), fft_(size_) {
    constexpr double highest_hertz = 20000;
    constexpr std::size_t bands_for_each_e_fold = 48;
    const double bin_hertz = std::max(sample_rate, 1U) / static_cast<double>(size_);
    for (std::size_t bin = 1; bin < size_ / 2;) {
      const double hertz = static_cast<double>(bin) * bin_hertz;
      if (hertz > highest_hertz) break;
      const std::size_t width = std::max<std::size_t>(bin / bands_for_each_e_fold, 1);
      const double power =
          programme_density(hertz) * k_weighting(hertz) * static_cast<double>(width) * bin_hertz;
      bands_.push_back({bin, static_cast<float>(std::sqrt(power))});
      bin += width;
    }
  }

  [[nodiscard]] Spectrum of_filter(std::span<const float> taps) const {
    // Wrapping a long response round leaves its spectrum the same at the bins.
    std::vector<float> wrapped(size_);
    for (std::size_t n = 0; n < taps.size(); ++n) wrapped[n & (size_ - 1)] += taps[n];
    Spectrum all(size_ / 2 + 1);
    fft_.forward(wrapped.data(), all.data());
    Spectrum picked;
    picked.reserve(bands_.size());
    for (const Band& band : bands_) picked.push_back(all[band.bin]);
    return picked;
  }

  [[nodiscard]] Spectrum of_decorrelator(std::size_t lane) const {
    std::vector<float> click(size_);
    click[0] = 1;
    Decorrelator(lane).process(click);
    return of_filter(click);
  }

  /// Adds the weighted real and imaginary parts to a padded row.
  void append(const Spectrum& spectrum, std::vector<float>& row) const {
    for (std::size_t i = 0; i < bands_.size(); ++i) {
      row.push_back(bands_[i].weight * spectrum[i].real());
      row.push_back(bands_[i].weight * spectrum[i].imag());
    }
    row.resize(padded_size(row.size()));
  }

 private:
  struct Band {
    std::size_t bin;
    float weight;
  };

  std::size_t size_;
  RealFft fft_;
  std::vector<Band> bands_;
};

/// `size` is padded. With a sum for each place in a block, the compiler can use vectors.
float padded_dot(const float* a, const float* b, std::size_t size) {
  std::array<float, gain_block> sums{};
  for (std::size_t first = 0; first < size; first += gain_block) {
    for (std::size_t i = 0; i < gain_block; ++i) sums[i] += a[first + i] * b[first + i];
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

std::vector<float> cross_terms(const std::vector<std::vector<float>>& rows, std::size_t stride) {
  std::vector<float> matrix(stride * stride);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      matrix[i * stride + j] = 2 * padded_dot(rows[i].data(), rows[j].data(), rows[i].size());
  }
  return matrix;
}

}  // namespace

HeadLoudness::HeadLoudness(const std::vector<const HeadResponse*>& responses)
    : stride_(padded_size(responses.size())), diagonal_(stride_) {
  const LoudnessBands bands(responses.at(0)->sample_rate);
  std::vector<std::vector<float>> coherent(responses.size());
  std::vector<std::vector<float>> diffuse(responses.size());
  for (std::size_t lane = 0; lane < responses.size(); ++lane) {
    const LoudnessBands::Spectrum decorrelator = bands.of_decorrelator(lane);
    for (const std::vector<float>* ear : {&responses[lane]->left, &responses[lane]->right}) {
      LoudnessBands::Spectrum spectrum = bands.of_filter(*ear);
      bands.append(spectrum, coherent[lane]);
      for (std::size_t i = 0; i < spectrum.size(); ++i) spectrum[i] *= decorrelator[i];
      bands.append(spectrum, diffuse[lane]);
    }
    const std::vector<float>& row = coherent[lane];
    diagonal_[lane] = padded_dot(row.data(), row.data(), row.size());
  }
  coherent_ = cross_terms(coherent, stride_);
  diffuse_ = cross_terms(diffuse, stride_);
}

float HeadLoudness::power(std::span<const float> gains, bool is_diffuse) const noexcept {
  return power_apart(gains) + cross_power(gains, is_diffuse);
}

float HeadLoudness::power_apart(std::span<const float> gains) const noexcept {
  std::array<float, gain_block> sums{};
  for (std::size_t first = 0; first < stride_; first += gain_block) {
    for (std::size_t i = 0; i < gain_block; ++i)
      sums[i] += gains[first + i] * gains[first + i] * diagonal_[first + i];
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

float HeadLoudness::cross_power(std::span<const float> gains, bool is_diffuse) const noexcept {
  const float* matrix = is_diffuse ? diffuse_.data() : coherent_.data();
  float sum = 0;
  for (std::size_t lane = 1; lane < stride_; ++lane) {
    if (gains[lane] == 0) continue;
    sum += gains[lane] * padded_dot(matrix + lane * stride_, gains.data(), padded_size(lane));
  }
  return sum;
}

void HeadLoudness::correct(std::span<float> gains, bool is_diffuse) const noexcept {
  const float cross = cross_power(gains, is_diffuse);
  if (cross == 0) return;
  const float apart = power_apart(gains);
  const float factor = gain_to_match(apart, apart + cross);
  for (float& gain : gains) gain *= factor;
}

float gain_to_match(float apart, float together) noexcept {
  if (!(apart > 0) || !std::isfinite(apart + together)) return 1;
  // Responses that cancel each other are lifted by no more than 6 dB.
  return std::sqrt(apart / std::max(together, apart / 4));
}

}  // namespace mda
