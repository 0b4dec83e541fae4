// Plays tracks through timed blocks of gains (EBU Tech 3388, 6.4 and 7.2), with the kernel and the
// buses of the MDA renderer.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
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
  const double held = std::clamp(time - 4e-6, 0.0, 0x1p61);
  const auto whole = static_cast<std::int64_t>(held);  // Faster than ceil() on plain x86-64.
  return static_cast<std::uint64_t>(whole) + (static_cast<double>(whole) < held ? 1 : 0);
}

/// One track and its blocks, which are in order and do not overlap.
class TimedGains {
 public:
  virtual ~TimedGains() = default;
  [[nodiscard]] virtual BlockTimes times(std::size_t block) const = 0;
  [[nodiscard]] virtual SplitGains gains(std::size_t block) const = 0;

  std::size_t track = 0;
  std::size_t block_count = 0;
  std::uint64_t begin = 0;  ///< It is silent outside these samples, whatever its blocks say.
  std::uint64_t end = 0;
};

/// Gains as the kernel takes them.
struct LaneGains {
  LaneGains() = default;
  explicit LaneGains(const SplitGains& gains);

  std::array<float, max_speakers> direct{};
  std::array<float, max_speakers> diffuse{};
  bool is_diffuse = false;
};

/// Part of a ramp from one set of gains to another.
struct Ramp {
  const LaneGains& from;
  const LaneGains& to;
  float first = 0;  ///< How far along it the first sample is,
  float end = 1;    ///< and the one after the last.
};

/// Adds the samples to the mix from `offset` on. They must be padded as kernels::mix() needs.
void mix_ramp(std::span<const float> samples, const Ramp& ramp, std::size_t offset, Mix& out);

class BlockMixer {
 public:
  /// Only before the first mix().
  void add(std::unique_ptr<const TimedGains> channel);

  /// Mixes the samples of `tracks`, the first of which is at `time`. Time must not go back.
  /// `sounds` is 0 for each track that is silent.
  void mix(std::uint64_t time, const Bus& tracks, std::span<const std::uint8_t> sounds, Mix& out);

 private:
  struct Target {
    std::size_t block = SIZE_MAX;
    LaneGains gains;
  };
  struct Playing {
    std::unique_ptr<const TimedGains> channel;
    std::size_t block = 0;
    std::array<Target, 2> targets{};  ///< Of the latest even and odd blocks.
  };

  static const LaneGains& gains_of(Playing& playing, std::size_t block);
  void mix_channel(Playing& playing, std::uint64_t time, const Bus& tracks, Mix& out);
  [[nodiscard]] std::span<const float> padded(std::span<const float> samples);

  std::vector<Playing> channels_;
  std::multimap<std::uint64_t, std::size_t> waiting_;  ///< By the sample at which each begins.
  std::set<std::size_t> sounding_;
  std::vector<float> padded_;
};

}  // namespace mda::ear
