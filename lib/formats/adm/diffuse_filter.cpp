#include "formats/adm/diffuse_filter.hpp"

#include <kiss_fftr.h>

#include <cstdlib>

#include "render/ear/decorrelation.hpp"

namespace mda::adm {
namespace {

constexpr int transform_size = DiffuseFilter::max_block + ear::decorrelation_taps;

}  // namespace

DiffuseFilter::DiffuseFilter(std::vector<ear::Speaker> speakers)
    : speakers_(std::move(speakers)),
      forward_(kiss_fftr_alloc(transform_size, 0, nullptr, nullptr), std::free),
      backward_(kiss_fftr_alloc(transform_size, 1, nullptr, nullptr), std::free),
      filters_(speakers_.size()),
      ahead_(speakers_.size(), std::vector<float>(transform_size)) {
  if (forward_ == nullptr || backward_ == nullptr) throw std::bad_alloc();
}

void DiffuseFilter::transform(std::span<const float> signal, Spectrum& spectrum) {
  samples_.assign(signal.begin(), signal.end());
  samples_.resize(transform_size);
  spectrum.resize(transform_size / 2 + 1);
  kiss_fftr(forward_.get(), samples_.data(), reinterpret_cast<kiss_fft_cpx*>(spectrum.data()));
}

void DiffuseFilter::add_filtered(std::size_t lane, std::span<const float> signal) {
  if (std::all_of(signal.begin(), signal.end(), [](float sample) { return sample == 0; })) return;
  if (filters_[lane].empty()) {
    std::vector<float> taps;
    for (const double tap : ear::decorrelation_filter(speakers_, lane))
      taps.push_back(static_cast<float>(tap / transform_size));
    transform(taps, filters_[lane]);
  }
  transform(signal, spectrum_);
  for (std::size_t bin = 0; bin < spectrum_.size(); ++bin) spectrum_[bin] *= filters_[lane][bin];
  kiss_fftri(backward_.get(), reinterpret_cast<kiss_fft_cpx*>(spectrum_.data()), samples_.data());
  for (std::size_t n = 0; n < signal.size() + ear::decorrelation_taps - 1; ++n)
    ahead_[lane][n] += samples_[n];
}

void DiffuseFilter::process(Mix& mix) {
  for (std::size_t lane = 0; lane < ahead_.size(); ++lane) {
    const std::span<float> direct = mix.direct.lane(lane);
    std::vector<float>& ahead = ahead_[lane];
    if (mix.has_diffuse) add_filtered(lane, mix.diffuse.lane(lane));
    for (std::size_t n = 0; n < direct.size(); ++n)
      ahead[n + ear::decorrelation_delay] += direct[n];
    std::copy_n(ahead.begin(), direct.size(), direct.begin());
    std::fill(std::copy(ahead.begin() + std::ssize(direct), ahead.end(), ahead.begin()),
              ahead.end(), 0.0F);
  }
  mix.has_diffuse = false;
}

}  // namespace mda::adm
