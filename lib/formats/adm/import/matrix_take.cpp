#include "formats/adm/import/matrix_take.hpp"

#include <algorithm>
#include <cmath>

namespace mda::adm {
namespace {

class MatrixSource final : public AudioSource {
 public:
  MatrixSource(const Take& tracks, MatrixMixer mixer, std::string file, PcmFormat pcm,
               std::uint64_t first, Log& log)
      : mixer_(std::move(mixer)),
        file_(std::move(file)),
        encoding_(pcm.encoding),
        log_(log),
        samples_(tracks.channels),
        pointers_(tracks.channels) {
    const std::size_t lead = std::min<std::uint64_t>(first, mixer_.longest_delay());
    source_ = tracks.open({pcm.sample_rate, Encoding::pcm32}, first - lead, log);
    if (lead != 0) read_tracks(lead);
  }

  std::size_t read(const Lanes<std::int32_t>& out) override {
    const std::span<std::int32_t* const> channels = out.channels;
    const std::size_t got = read_tracks(out.count);
    bool clips = false;
    for (std::size_t mix = 0; mix < channels.size(); ++mix) {
      if (channels[mix] == nullptr) continue;
      const std::span<const double> mixed = mixer_.output(mix);
      for (std::size_t n = 0; n < got; ++n) {
        clips = clips || std::abs(mixed[n]) > 1;
        channels[mix][n] = quantised(mixed[n], encoding_);
      }
    }
    if (clips)
      log_.warn(file_ + ": samples that a Matrix takes far beyond full scale were clipped");
    out.find_sounds(got);
    return got;
  }

 private:
  std::size_t read_tracks(std::size_t count) {
    for (std::size_t track = 0; track < samples_.size(); ++track) {
      if (!mixer_.uses(track)) continue;
      samples_[track].resize(count);
      pointers_[track] = samples_[track].data();
    }
    const std::size_t got = read_zeroed(*source_, pointers_, count);
    mixer_.start_block(count);
    for (std::size_t track = 0; track < samples_.size(); ++track) {
      if (!mixer_.uses(track)) continue;
      std::transform(samples_[track].begin(), samples_[track].end(), mixer_.input(track).begin(),
                     [](std::int32_t sample) { return sample * 0x1p-31; });
    }
    return got;
  }

  MatrixMixer mixer_;
  std::string file_;
  Encoding encoding_;
  Log& log_;
  std::vector<std::vector<std::int32_t>> samples_;
  std::vector<std::int32_t*> pointers_;
  std::unique_ptr<AudioSource> source_;
};

}  // namespace

double headroom_for(const std::vector<MatrixTerm>& mix) {
  constexpr double step = 0.25;
  constexpr double most_decibels = 18;  // Leaves the object some of the 25 dB that a gain can have.
  double peak = 0;
  for (const MatrixTerm& term : mix) peak += std::abs(term.gain);
  if (peak <= 1) return 1;
  const double decibels = std::ceil(20 * std::log10(peak) / step) * step;
  return std::pow(10, std::min(decibels, most_decibels) / 20);
}

Take matrix_take(const Take& tracks, const MatrixMixer& mixer, const std::string& file) {
  const auto open = [tracks, mixer, file](PcmFormat pcm, std::uint64_t elapsed, Log& log) {
    return std::make_unique<MatrixSource>(tracks, mixer, file, pcm, elapsed, log);
  };
  return {open, mixer.size(), tracks.start, tracks.length};
}

}  // namespace mda::adm
