// Values over time that can be made coarser, so that a programme of any length fits one page.
// As text, numbers are digits of base 64, most significant first. page.js reads them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "flow/timeline/path.hpp"

namespace mda {

/// The mean power in each of a run of equal bins.
class LevelSeries {
 public:
  void add(std::size_t bin, double power, double seconds);
  /// Joins each pair of bins.
  void halve();
  /// A digit for each bin: 0 if nothing was added, 1 for silence, else 63 at 0 dB in steps of 1.5.
  [[nodiscard]] std::string digits() const;
  /// -inf for silence, and for a bin that nothing was added to.
  [[nodiscard]] std::vector<float> decibels() const;

 private:
  struct Bin {
    float energy = 0;
    float seconds = 0;
  };

  std::vector<Bin> bins_;
};

/// Where an object is at each tick of a clock. Only changes are kept.
class PoseSeries {
 public:
  static constexpr std::uint32_t max_ticks = 1 << 18;

  /// For ticks `begin` up to `end`, which must not precede those already given.
  void add(std::uint32_t begin, std::uint32_t end, const Motion& motion);
  /// Keeps every other tick.
  void halve();
  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  /// For each change: 3 digits of tick, 2 of azimuth and 2 of elevation in tenths of a degree from
  /// -180 and -90, and 3 of 256 × aperture + divergence. An azimuth of 4095 means that it is
  /// absent.
  [[nodiscard]] std::string digits() const;

 private:
  struct Pose {
    std::uint16_t azimuth = 4095;
    std::uint16_t elevation = 0;
    std::uint16_t extent = 0;
    bool operator==(const Pose&) const = default;
  };

  struct Key {
    std::uint32_t tick = 0;
    Pose pose;
  };

  void set(std::uint32_t tick, Pose pose);

  std::vector<Key> keys_;
};

}  // namespace mda
