// A dense room of virtual loudspeakers, with the response of a head to each from a SOFA file.
#include <algorithm>
#include <bit>
#include <cmath>

#include "formats/rooms/rooms.hpp"
#include "formats/rooms/sofa.hpp"
#include "mda/formats.hpp"
#include "model/channels.hpp"
#include "render/convolver.hpp"
#include "render/hull.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// Every standard channel, so that no bed is panned, and others in the gaps between them.
std::vector<Loudspeaker> dense_room() {
  std::vector<Loudspeaker> all;
  for (const Channel& channel : all_channels()) {
    if (!channel.is_lfe())
      all.push_back({std::string(channel.name), std::string(channel.uri), channel.azimuth,
                     channel.elevation});
  }
  for (const auto& [azimuth, elevation] :
       {std::pair{45, 0}, {75, 0}, {158, 0}, {50, 60}, {130, 60}, {90, -30}, {145, -30}}) {
    for (const int side : {-1, 1}) {
      all.push_back({fmt::format("{} {}", side * azimuth, elevation),
                     "",
                     {static_cast<float>(side * azimuth)},
                     {static_cast<float>(elevation)}});
    }
  }
  all.push_back({"nadir", "", {0}, {-90}});
  for (std::size_t i = 0; i < all.size(); ++i) all[i].channel = i;
  return all;
}

/// Each loudspeaker is heard from the nearest measured direction, however far off that is.
void warn_of_gaps(const HeadMeasurements& head, const std::vector<Loudspeaker>& room, Log& log) {
  const Loudspeaker* worst = nullptr;
  double widest = 0;
  for (const Loudspeaker& loudspeaker : room) {
    // Hardly any set is measured from underneath: most stop 30 or 40 degrees below the ears.
    const double allowed = loudspeaker.elevation.value < -60 ? 75 : 46;
    const double gap = head.degrees_to_nearest(direction_of(loudspeaker));
    if (gap <= allowed || gap <= widest) continue;
    worst = &loudspeaker;
    widest = gap;
  }
  if (worst == nullptr) return;
  log.warn(fmt::format(
      "{}: its measurements cover only part of the sphere, so some sounds will come from the wrong "
      "direction; the nearest to azimuth {} (positive to the right), elevation {} is {:.0f} "
      "degrees away",
      head.name(), worst->azimuth.value, worst->elevation.value, widest));
}

/// The minimum-phase filter that makes the mean power at each ear a half at every frequency. It
/// takes out the colour of the ear canal and of the measuring loudspeaker, which headphones and
/// real ears would add a second time, and makes the result as loud as stereo.
std::vector<std::complex<float>> diffuse_field_equaliser(
    const std::vector<std::vector<std::complex<float>>>& spectra, const RealFft& fft,
    std::size_t size) {
  std::vector<std::complex<float>> curve(size / 2 + 1);
  for (const auto& spectrum : spectra) {
    for (std::size_t bin = 0; bin < curve.size(); ++bin)
      curve[bin] += 2 * std::norm(spectrum[bin]) / static_cast<float>(spectra.size());
  }
  float least = 0;  // Nothing is lifted from more than 30 dB below the strongest frequency.
  for (const std::complex<float>& power : curve) least = std::max(least, 0.001F * power.real());
  for (std::complex<float>& power : curve)
    power = -0.5F * std::log(std::max({power.real(), least, 1e-20F}));
  std::vector<float> cepstrum(size);
  fft.inverse(curve.data(), cepstrum.data());
  for (std::size_t n = 0; n < size; ++n)
    cepstrum[n] *= (n == 0 || n == size / 2 ? 1.0F
                    : n < size / 2          ? 2.0F
                                            : 0.0F) /
                   static_cast<float>(size);
  fft.forward(cepstrum.data(), curve.data());
  for (std::complex<float>& value : curve) value = std::exp(value) / static_cast<float>(size);
  return curve;
}

void equalise_and_align(std::vector<HeadResponse>& responses) {
  std::vector<std::vector<float>*> all;
  std::size_t taps = 0;
  for (HeadResponse& response : responses) all.insert(all.end(), {&response.left, &response.right});
  for (const std::vector<float>* samples : all) taps = std::max(taps, samples->size());
  const std::size_t size = std::bit_ceil(4 * taps);
  const RealFft fft(size);
  std::vector<std::vector<std::complex<float>>> spectra;
  for (std::vector<float>* samples : all) {
    samples->resize(size);
    fft.forward(samples->data(), spectra.emplace_back(size / 2 + 1).data());
  }
  const std::vector<std::complex<float>> equaliser = diffuse_field_equaliser(spectra, fft, size);
  std::size_t onset = taps;
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t bin = 0; bin < equaliser.size(); ++bin) spectra[i][bin] *= equaliser[bin];
    fft.inverse(spectra[i].data(), all[i]->data());
    const auto loud = std::find_if(all[i]->begin(), all[i]->end(),
                                   [](float sample) { return std::abs(sample) > 0.04F; });
    onset = std::min(onset, static_cast<std::size_t>(loud - all[i]->begin()));
  }
  // The time that sound took to reach the nearer ear is no part of the programme.
  for (std::vector<float>* samples : all) {
    samples->erase(samples->begin(),
                   samples->begin() + static_cast<std::ptrdiff_t>(onset < taps ? onset : 0));
    samples->resize(onset < taps ? taps - onset : taps);
  }
}

}  // namespace

Layout headphone_layout(const std::string& sofa_path, Log& log) {
  Layout layout{.name = "binaural", .loudspeakers = dense_room(), .kind = Layout::Kind::binaural};
  const HeadMeasurements head(sofa_path, log);
  warn_of_gaps(head, layout.loudspeakers, log);
  for (const std::uint32_t rate : {48000, 96000}) {
    std::vector<HeadResponse> responses;
    responses.reserve(layout.loudspeakers.size());
    for (const Loudspeaker& loudspeaker : layout.loudspeakers)
      responses.push_back(head.nearest(direction_of(loudspeaker), rate));
    equalise_and_align(responses);
    for (std::size_t i = 0; i < responses.size(); ++i)
      layout.loudspeakers[i].head_responses.push_back(std::move(responses[i]));
  }
  return layout;
}

Layout binaural_layout(const std::string& sofa_path) {
  Log unheard;
  return headphone_layout(sofa_path, unheard);
}

}  // namespace mda
