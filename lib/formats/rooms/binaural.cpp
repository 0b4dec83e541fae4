// A dense room of virtual loudspeakers, with the response of a head to each from a SOFA file.
#include <mysofa.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <memory>

#include "formats/io/error.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/system.hpp"
#include "mda/formats.hpp"
#include "model/channels.hpp"
#include "render/convolver.hpp"
#include "render/hull.hpp"

namespace mda {
namespace {

constexpr std::size_t max_taps = 16384;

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

[[noreturn]] void fail_to_open_sofa(const std::string& name, int error) {
  if (error == MYSOFA_NO_MEMORY) refuse(name, "this SOFA file is damaged, or too large to load");
  if (error > 0 && error < MYSOFA_INVALID_FORMAT) {  // Below its own codes, it passes on errno.
    errno = error;
    fail_io(name, "open");
  }
  const bool is_foreign = error == MYSOFA_INVALID_FORMAT || error == MYSOFA_INVALID_ATTRIBUTES;
  refuse(name,
         fmt::format(
             "{} (libmysofa error {})",
             is_foreign
                 ? "this is not a SOFA file of the convention SimpleFreeFieldHRIR, or it is damaged"
                 : "this SOFA file is damaged, or arranged in a way that cannot be read",
             error));
}

std::vector<HeadResponse> measured_responses(const std::string& path, std::uint32_t rate,
                                             const std::vector<Loudspeaker>& room) {
  const std::string name = path.empty() ? "libmysofa's default HRTFs" : printable(path);
  int taps = 0;
  int error = 0;
  const std::unique_ptr<MYSOFA_EASY, void (*)(MYSOFA_EASY*)> sofa(
      mysofa_open(path.empty() ? nullptr : path.c_str(), static_cast<float>(rate), &taps, &error),
      mysofa_close);
  if (sofa == nullptr || taps <= 0) fail_to_open_sofa(name, error);

  std::vector<HeadResponse> responses;
  for (const Loudspeaker& loudspeaker : room) {
    HeadResponse response{rate, std::vector<float>(taps), std::vector<float>(taps)};
    const Vec3 source = direction_of(loudspeaker);
    float delays[2] = {};  // In samples, for sets that keep them apart from the responses.
    // In SOFA, x is to the front and y to the left.
    mysofa_getfilter_float_nointerp(sofa.get(), static_cast<float>(source.y),
                                    static_cast<float>(-source.x), static_cast<float>(source.z),
                                    response.left.data(), response.right.data(), &delays[0],
                                    &delays[1]);
    for (const int ear : {0, 1}) {
      std::vector<float>& samples = ear == 0 ? response.left : response.right;
      const bool is_sound =
          delays[ear] >= 0 && delays[ear] + static_cast<float>(taps) <= max_taps &&
          std::all_of(samples.begin(), samples.end(), [](float x) { return std::isfinite(x); });
      if (!is_sound)
        refuse(name, fmt::format("a response is invalid, or longer than the limit of {} samples",
                                 max_taps));
      samples.insert(samples.begin(), static_cast<std::size_t>(std::lround(delays[ear])), 0.0F);
    }
    responses.push_back(std::move(response));
  }
  return responses;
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

Layout binaural_layout(const std::string& sofa_path) {
  // It is read once for each rate, and libmysofa does not rewind standard input.
  if (sofa_path == "-" || (!sofa_path.empty() && !InputFile(sofa_path).size()))
    refuse(printable(sofa_path), "a SOFA file cannot be read from a pipe or standard input");
  Layout layout{.name = "binaural", .loudspeakers = dense_room(), .kind = Layout::Kind::binaural};
  for (const std::uint32_t rate : {48000, 96000}) {
    std::vector<HeadResponse> responses = measured_responses(sofa_path, rate, layout.loudspeakers);
    equalise_and_align(responses);
    for (std::size_t i = 0; i < responses.size(); ++i)
      layout.loudspeakers[i].head_responses.push_back(std::move(responses[i]));
  }
  return layout;
}

}  // namespace mda
