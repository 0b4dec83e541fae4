// Rendering through the public interface.
#pragma once

#include <vector>

#include "mda/render.hpp"
#include "support/audio.hpp"

namespace mda::test {

/// Planar floats that a Renderer can write to.
struct Outputs {
  Outputs(std::size_t channels, std::size_t length)
      : samples(channels, std::vector<float>(length, 9)) {
    for (std::vector<float>& channel : samples) pointers.push_back(channel.data());
  }

  void append_to(Sound& sound, std::size_t count) const {
    sound.channels.resize(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i)
      sound.channels[i].insert(sound.channels[i].end(), pointers[i], pointers[i] + count);
  }

  std::vector<std::vector<float>> samples;
  std::vector<float*> pointers;
};

/// One frame of these slices, in which asset 0 is `signal`.
inline Sound render_slices(Renderer& renderer, const std::vector<Slice>& slices,
                           const Signal& signal, List<Extension> extensions = {}) {
  const std::vector<float> samples(signal.begin(), signal.end());
  const Asset asset{0, Encoding::pcm24, std::span(samples)};
  const Outputs out(renderer.channel_count(), samples.size());
  renderer.render({"urn:a",
                   48000,
                   0,
                   static_cast<std::uint16_t>(samples.size()),
                   extensions,
                   {&asset, 1},
                   slices},
                  out.pointers);
  Sound sound;
  out.append_to(sound, samples.size());
  return sound;
}

/// The gain of the entity, which must use asset 0, on each output.
inline Signal gains_of(Renderer& renderer, const Entity& entity) {
  renderer.reset();
  Signal gains;
  for (const Signal& channel : render_slices(renderer, {{1, {&entity, 1}}}, {1}).channels)
    gains.push_back(channel[0]);
  return gains;
}

inline Object object_at(double azimuth, double elevation = 0, double aperture = 0,
                        double divergence = 0) {
  const auto degrees = [](double angle) { return Degrees{static_cast<float>(angle)}; };
  return {.position = Position{degrees(azimuth), degrees(elevation)},
          .aperture = degrees(aperture),
          .divergence = degrees(divergence)};
}

inline Signal gains_of(Renderer& renderer, const Object& object) {
  return gains_of(renderer, Entity{1, object});
}

/// Pushes the stream in pieces of `piece` bytes, and reads it in blocks of `block` samples.
inline Sound play_stream(Player& player, Bytes stream, std::size_t piece = SIZE_MAX,
                         std::size_t block = 1000) {
  const Outputs out(player.renderer().channel_count(), block);
  Sound sound;
  for (bool has_finished = false;;) {
    const std::size_t count = player.read(out.pointers, block);
    out.append_to(sound, count);
    if (count == block) continue;
    if (has_finished) return sound;
    has_finished = stream.empty();
    has_finished ? player.finish() : player.push(stream.first(std::min(piece, stream.size())));
    stream = stream.subspan(std::min(piece, stream.size()));
  }
}

}  // namespace mda::test
