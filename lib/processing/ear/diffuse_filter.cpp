#include "processing/ear/diffuse_filter.hpp"

#include "render/ear/decorrelation.hpp"

namespace mda::adm {
namespace {

constexpr std::size_t transform_size = DiffuseFilter::max_block + ear::decorrelation_taps;

}  // namespace

DiffuseFilter::DiffuseFilter(std::vector<ear::Speaker> speakers)
    : speakers_(std::move(speakers)),
      fft_(transform_size),
      filters_(speakers_.size()),
      ahead_(speakers_.size(), std::vector<float>(transform_size)) {}

void DiffuseFilter::transform(std::span<const float> signal, Spectrum& spectrum) {
  samples_.assign(signal.begin(), signal.end());
  samples_.resize(transform_size);
  spectrum.resize(transform_size / 2 + 1);
  fft_.forward(samples_.data(), spectrum.data());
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
  fft_.inverse(spectrum_.data(), samples_.data());
  for (std::size_t n = 0; n < signal.size() + ear::decorrelation_taps - 1; ++n)
    ahead_[lane][n] += samples_[n];
}

void DiffuseFilter::process(Mix& mix) {
  for (std::size_t first = 0; first < mix.direct.samples(); first += max_block)
    process_block(mix, first, std::min(max_block, mix.direct.samples() - first));
  mix.has_diffuse = false;
}

void DiffuseFilter::process_block(const Mix& mix, std::size_t first, std::size_t count) {
  for (std::size_t lane = 0; lane < ahead_.size(); ++lane) {
    const std::span<float> direct = mix.direct.lane(lane).subspan(first, count);
    std::vector<float>& ahead = ahead_[lane];
    if (mix.has_diffuse) add_filtered(lane, mix.diffuse.lane(lane).subspan(first, count));
    for (std::size_t n = 0; n < direct.size(); ++n)
      ahead[n + ear::decorrelation_delay] += direct[n];
    std::copy_n(ahead.begin(), direct.size(), direct.begin());
    std::fill(std::copy(ahead.begin() + std::ssize(direct), ahead.end(), ahead.begin()),
              ahead.end(), 0.0F);
  }
}

}  // namespace mda::adm
