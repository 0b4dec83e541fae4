#include "formats/adm/document/matrix_mixer.hpp"

#include <algorithm>
#include <cmath>

namespace mda::adm {

std::size_t MatrixMixer::add(const std::vector<MatrixTerm>& terms, double gain) {
  std::vector<Tap>& taps = mixes_.emplace_back();
  for (const MatrixTerm& term : terms) {
    // As in the EAR, each matrix rounds its own delay to the nearest sample, and a half down.
    std::size_t delay = 0;
    for (const double milliseconds : term.delays)
      delay += static_cast<std::size_t>(std::ceil(sample_rate_ * milliseconds / 1000 - 0.5));
    taps.push_back({term.track, gain * term.gain, delay});
    longest_delay_ = std::max(longest_delay_, delay);
    inputs_.try_emplace(term.track);
  }
  return mixes_.size() - 1;
}

void MatrixMixer::start_block(std::size_t samples) {
  for (auto& [track, history] : inputs_) {
    history.erase(history.begin(), history.begin() + std::ssize(output_));
    history.resize(longest_delay_ + samples);
  }
  output_.resize(samples);
}

std::span<double> MatrixMixer::input(std::size_t track) {
  return std::span(inputs_.at(track)).subspan(longest_delay_);
}

std::span<const double> MatrixMixer::output(std::size_t mix) {
  std::fill(output_.begin(), output_.end(), 0.0);
  for (const Tap& tap : mixes_[mix]) {
    const double* delayed = inputs_.at(tap.track).data() + (longest_delay_ - tap.delay);
    for (std::size_t n = 0; n < output_.size(); ++n) output_[n] += tap.gain * delayed[n];
  }
  return output_;
}

}  // namespace mda::adm
