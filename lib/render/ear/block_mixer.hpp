// Plays tracks through timed blocks of gains (EBU Tech 3388, 6.4 and 7.2), with the kernel and the
// buses of the MDA renderer.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "render/bus.hpp"
#include "render/ear/gain_calculator.hpp"

namespace mda::ear {

/// In samples, with fractions. From `start` to `target` the gains ramp from those of the block
/// before; from there to `end` they hold.
struct BlockTimes {
  double start = 0;
  double target = 0;
  double end = 0;
};

/// The first whole sample at or after the time. Rounding noise does not make it one later, and no
/// time written with nine decimals is near enough to a sample to be taken for noise.
[[nodiscard]] inline std::uint64_t sample_at(double time) {
  return static_cast<std::uint64_t>(std::clamp(std::ceil(time - 4e-6), 0.0, 0x1p61));
}

/// One track and its blocks, which are in order and do not overlap.
class Voice {
 public:
  virtual ~Voice() = default;
  [[nodiscard]] virtual BlockTimes times(std::size_t block) const = 0;
  [[nodiscard]] virtual SplitGains gains(std::size_t block) const = 0;

  std::size_t track = 0;
  std::size_t block_count = 0;
  std::uint64_t begin = 0;  ///< It is silent outside these samples, whatever its blocks say.
  std::uint64_t end = 0;
};

class BlockMixer {
 public:
  void add(std::unique_ptr<const Voice> voice) { playing_.push_back({std::move(voice)}); }

  /// Mixes the samples of `tracks`, the first of which is at `time`. Time must not go back.
  void mix(std::uint64_t time, const Bus& tracks, Mix& out);

 private:
  using Lanes = std::array<float, max_speakers>;
  struct Target {
    std::size_t block = SIZE_MAX;
    Lanes direct{};
    Lanes diffuse{};
    bool is_diffuse = false;
  };
  struct Playing {
    std::unique_ptr<const Voice> voice;
    std::size_t block = 0;
    std::array<Target, 2> targets{};  ///< Of the latest even and odd blocks.
  };
  /// Part of a track, and how far along the ramp its first sample and the one after its last are.
  struct Piece {
    std::span<const float> samples;
    std::size_t offset;
    float from;
    float to;
  };

  static const Target& target_of(Playing& playing, std::size_t block);
  void play(const Piece& piece, const Target& from, const Target& to, Mix& out);

  std::vector<Playing> playing_;
  std::vector<float> padded_;
};

}  // namespace mda::ear
