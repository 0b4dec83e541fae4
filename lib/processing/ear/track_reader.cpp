#include "processing/ear/track_reader.hpp"

#include <cmath>

namespace mda::adm {

template <class Sample, class Convert>
void TrackReader::read_as(std::vector<Sample>& buffer, const Bus& tracks, const Convert& convert) {
  constexpr std::size_t tile = 64;  // Small enough to be taken apart in the cache.
  const std::size_t channels = tracks.lane_count();
  for (std::size_t first = 0; first < tracks.samples(); first += tile) {
    buffer.resize(std::min(tile, tracks.samples() - first) * channels);
    const std::size_t count = file_.read(buffer);
    for (std::size_t track = 0; track < channels; ++track) {
      float* out = &tracks.lane(track)[first];
      for (std::size_t n = 0; n < count; ++n) out[n] = convert(buffer[n * channels + track]);
    }
  }
  file_.report_to(log_);
}

void TrackReader::read(std::uint64_t time, const Bus& tracks) {
  if (!has_started_) file_.skip(time);
  has_started_ = true;
  if (file_.format().integer_bits != 0) {
    return read_as(integers_, tracks,
                   [](std::int32_t sample) { return static_cast<float>(sample) * 0x1p-31F; });
  }
  bool has_nonsense = false;
  read_as(reals_, tracks, [&has_nonsense](double sample) {
    const bool is_sound = std::abs(sample) <= 1e6;
    has_nonsense = has_nonsense || !is_sound;
    return is_sound ? static_cast<float>(sample) : 0.0F;
  });
  if (has_nonsense)
    log_.warn(name_ + ": samples that are not numbers, or far beyond full scale, were made silent");
}

}  // namespace mda::adm
