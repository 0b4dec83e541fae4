// A dense room of virtual loudspeakers, with the response of a head to each from a SOFA file.
#include <mysofa.h>
#include <soxr.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <memory>

#include "mda/formats.hpp"
#include "model/channels.hpp"
#include "render/convolver.hpp"
#include "render/hull.hpp"
#include "support/error.hpp"
#include "support/input_file.hpp"
#include "support/system.hpp"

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

/// mysofa_open() would take seconds to resample every direction, of which we need a few.
class HeadMeasurements {
 public:
  explicit HeadMeasurements(const std::string& path)
      : name_(path.empty() ? "libmysofa's default HRTFs" : printable(path)) {
    int error = MYSOFA_OK;
    sofa_.reset(mysofa_load(path.empty() ? nullptr : path.c_str(), &error));
    if (sofa_ != nullptr && error == MYSOFA_OK) error = mysofa_check(sofa_.get());
    if (sofa_ == nullptr || error != MYSOFA_OK) fail_to_open_sofa(name_, error);
    const std::uint64_t count = sofa_->M;
    const bool is_whole =
        count != 0 && sofa_->N != 0 && sofa_->R == 2 && sofa_->C == 3 &&
        sofa_->SourcePosition.elements == 3 * count &&
        sofa_->DataIR.elements / 2 / count == sofa_->N && sofa_->DataSamplingRate.elements != 0 &&
        (sofa_->DataDelay.elements == 2 || sofa_->DataDelay.elements == 2 * count);
    if (!is_whole) fail_to_open_sofa(name_, MYSOFA_INVALID_DIMENSIONS);
    rate_ = sofa_->DataSamplingRate.values[0];
    if (!(rate_ >= 8000 && rate_ <= 768000))
      refuse(name_, fmt::format("its sample rate of {} Hz is not between 8 and 768 kHz", rate_));
    mysofa_tocartesian(sofa_.get());
    lookup_.reset(mysofa_lookup_init(sofa_.get()));
    if (lookup_ == nullptr) fail_to_open_sofa(name_, MYSOFA_INTERNAL_ERROR);
  }

  [[nodiscard]] HeadResponse nearest(Vec3 source, std::uint32_t rate) const {
    // In SOFA, x is to the front and y to the left.
    float place[] = {static_cast<float>(source.y), static_cast<float>(-source.x),
                     static_cast<float>(source.z)};
    const int index = mysofa_lookup(lookup_.get(), place);
    if (index < 0) fail_to_open_sofa(name_, MYSOFA_INTERNAL_ERROR);
    const auto left = 2 * static_cast<std::size_t>(index);
    return {rate, response(left, rate), response(left + 1, rate)};
  }

 private:
  [[nodiscard]] std::vector<float> response(std::size_t row, double rate) const {
    constexpr std::size_t lead = 32;  // Room for the resampler's ringing.
    const std::span<const float> taps(sofa_->DataIR.values + row * sofa_->N, sofa_->N);
    // In samples, for sets that keep it apart from the responses.
    const double delay = sofa_->DataDelay.values[row % sofa_->DataDelay.elements];
    const bool is_sound =
        delay >= 0 && (delay + sofa_->N) * rate / rate_ <= max_taps &&
        std::all_of(taps.begin(), taps.end(), [](float x) { return std::isfinite(x); });
    if (!is_sound)
      refuse(name_, fmt::format("a response is invalid, or longer than the limit of {} samples",
                                max_taps));
    std::vector<float> in(lead + static_cast<std::size_t>(std::lround(delay)));
    in.insert(in.end(), taps.begin(), taps.end());
    if (rate == rate_) return in;
    std::vector<float> out(static_cast<std::size_t>(static_cast<double>(in.size()) * rate / rate_));
    if (const soxr_error_t error =
            soxr_oneshot(rate_, rate, 1, in.data(), in.size(), nullptr, out.data(), out.size(),
                         nullptr, nullptr, nullptr, nullptr))
      refuse(name_, fmt::format("the responses cannot be resampled: {}", error));
    return out;
  }

  std::string name_;
  std::unique_ptr<MYSOFA_HRTF, void (*)(MYSOFA_HRTF*)> sofa_{nullptr, mysofa_free};
  std::unique_ptr<MYSOFA_LOOKUP, void (*)(MYSOFA_LOOKUP*)> lookup_{nullptr, mysofa_lookup_free};
  double rate_ = 0;
};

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
  // libmysofa seeks in it.
  if (sofa_path == "-" || (!sofa_path.empty() && !InputFile(sofa_path).size()))
    refuse(printable(sofa_path), "a SOFA file cannot be read from a pipe or standard input");
  Layout layout{.name = "binaural", .loudspeakers = dense_room(), .kind = Layout::Kind::binaural};
  const HeadMeasurements head(sofa_path);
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

}  // namespace mda
