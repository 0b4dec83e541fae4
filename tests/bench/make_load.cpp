// cinema_load FRAMES [OBJECTS] writes the cinema load to standard output, for measuring the tools.
#include <cstdio>
#include <cstdlib>

#include "bench/cinema_load.hpp"
#include "mda/codec.hpp"

int main(int argc, char** argv) {
  using namespace mda::bench;
  const std::size_t frames = argc > 1 ? std::strtoul(argv[1], nullptr, 10) : 0;
  const std::size_t objects = argc > 2 ? std::strtoul(argv[2], nullptr, 10) : cinema_objects;
  const std::vector<std::int32_t> noise = cinema_noise(objects * frame_size);
  mda::Encoder encoder;
  for (std::size_t index = 0; index < frames; ++index) {
    CinemaFrame next(index, objects);
    for (mda::Asset& asset : next.assets)
      asset = {.id = asset.id,
               .samples = std::span(noise).subspan(asset.id * frame_size, frame_size)};
    const mda::Bytes bytes = encoder.encode(next.frame);
    if (bytes.empty() || std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size())
      return 1;
  }
  return frames != 0 ? 0 : 2;
}
