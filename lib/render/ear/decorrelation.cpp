#include "render/ear/decorrelation.hpp"

#include <random>

namespace mda::ear {

std::vector<double> decorrelation_filter(std::span<const Speaker> speakers, std::size_t index) {
  constexpr double step = 360.0 / decorrelation_taps;
  std::mt19937 random(std::count_if(speakers.begin(), speakers.end(), [&](const Speaker& other) {
    return other.name < speakers[index].name;
  }));
  std::vector<double> taps(decorrelation_taps);
  for (std::size_t t = 0; t < taps.size(); t += 2) taps[t] = 2;  // 0 Hz and the Nyquist frequency.
  for (std::size_t bin = 1; bin < decorrelation_taps / 2; ++bin) {
    const double phase = 360 * 0x1p-32 * static_cast<double>(random());
    for (std::size_t t = 0; t < taps.size(); ++t)
      taps[t] += 2 * sin_cos(step * static_cast<double>(bin * t) + phase).cos;
  }
  for (double& tap : taps) tap /= decorrelation_taps;
  return taps;
}

}  // namespace mda::ear
