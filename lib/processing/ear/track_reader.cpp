#include "processing/ear/track_reader.hpp"

#include <cmath>

namespace mda::adm {

void TrackReader::read_reals(const Lanes<float>& tracks) {
  constexpr std::size_t tile = 64;  // Small enough to be taken apart in the cache.
  const std::size_t channels = tracks.channels.size();
  bool has_nonsense = false;
  for (std::size_t first = 0; first < tracks.count; first += tile) {
    reals_.resize(std::min(tile, tracks.count - first) * channels);
    const std::size_t count = file_.read(reals_);
    for (std::size_t track = 0; track < channels; ++track) {
      float* out = tracks.channels[track] + first;
      for (std::size_t n = 0; n < count; ++n) {
        const double sample = reals_[n * channels + track];
        const bool is_sound = std::abs(sample) <= 1e6;
        has_nonsense = has_nonsense || !is_sound;
        out[n] = is_sound ? static_cast<float>(sample) : 0.0F;
      }
    }
  }
  tracks.find_sounds(tracks.count);
  if (has_nonsense)
    log_.warn(name_ + ": samples that are not numbers, or far beyond full scale, were made silent");
}

void TrackReader::read(std::uint64_t time, const Lanes<float>& tracks) {
  if (!has_started_) file_.skip(time);
  has_started_ = true;
  if (file_.format().integer_bits != 0) {
    file_.read(tracks);
  } else {
    read_reals(tracks);
  }
  file_.report_to(log_);
}

}  // namespace mda::adm
