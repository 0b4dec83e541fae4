#include "bench/cinema_load.hpp"

#include <cmath>
#include <random>

namespace mda::bench {

Object cinema_object(std::size_t object, std::size_t slice) {
  const auto k = static_cast<double>(object);
  const double seconds = static_cast<double>((slice + 1) * slice_size) / 48000;
  const auto degrees = [](double angle) { return Degrees{static_cast<float>(angle)}; };
  // Each turns by more than a wire code in a slice, and the golden angle spreads them out.
  const double speed = (object % 2 == 0 ? 1 : -1) * (20 + std::fmod(7 * k, 70));
  Object result{.position = Position{degrees(std::remainder(137.508 * k + speed * seconds, 360)),
                                     degrees(30 + 45 * std::sin(k + 0.7 * seconds))}};
  if (object % 4 == 0) result.aperture = degrees(35 + 25 * std::sin(3 * k + 0.5 * seconds));
  return result;
}

CinemaFrame::CinemaFrame(std::size_t index, std::size_t objects) : assets(objects) {
  constexpr std::size_t slice_count = frame_size / slice_size;
  entities.reserve(slice_count * objects);
  for (std::size_t slice = 0; slice < slice_count; ++slice) {
    for (std::size_t i = 0; i < objects; ++i) {
      const auto id = static_cast<std::uint16_t>(i);
      assets[id].id = id;
      Object object = cinema_object(id, index * slice_count + slice);
      object.source = {id, static_cast<std::uint16_t>(slice * slice_size)};
      entities.push_back({id, object});
    }
    slices.push_back({slice_size, {&entities[slice * objects], objects}});
  }
  frame = {"urn:example:cinema-load", 48000, index * frame_size, frame_size, {}, assets, slices};
}

std::vector<std::int32_t> cinema_noise(std::size_t samples) {
  std::minstd_rand random(1);
  std::vector<std::int32_t> noise(samples);
  for (std::int32_t& sample : noise)
    sample = (static_cast<std::int32_t>(random() % 167772) - 83886) * 256;
  return noise;
}

}  // namespace mda::bench
