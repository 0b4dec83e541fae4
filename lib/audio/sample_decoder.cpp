#include "audio/sample_decoder.hpp"

namespace mda {

template <class Sample>
std::size_t SampleDecoder::take_apart(const Lanes<Sample>& out) {
  constexpr std::size_t tile = 256;  // Small enough to be taken apart in the cache.
  const std::size_t channels = format.channels;
  std::size_t done = 0;
  for (std::size_t got = tile; done < out.count && got == tile; done += got) {
    interleaved_.resize(std::min(tile, out.count - done) * channels);
    got = read(std::span(interleaved_));
    for (std::size_t channel = 0; channel < out.channels.size(); ++channel) {
      Sample* samples = out.channels[channel];
      if (samples == nullptr) continue;
      for (std::size_t n = 0; n < got; ++n)
        samples[done + n] = from_integer<Sample>(interleaved_[n * channels + channel]);
    }
  }
  out.find_sounds(done);
  return done;
}

std::size_t SampleDecoder::read_lanes(const Lanes<std::int32_t>& out) {
  return take_apart(out);
}

std::size_t SampleDecoder::read_lanes(const Lanes<float>& out) {
  return take_apart(out);
}

}  // namespace mda
