// The virtual sources of 5.2.5, kept as running sums along each ring. The sum over an extent (5.4)
// then takes three rows a ring, however many sources it holds.
#pragma once

#include <array>
#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "render/geometry.hpp"
#include "render/panner.hpp"

namespace mda {

/// Where the virtual sources are, and which of them an extent holds.
enum class ExtentGrid {
  standard,
  /// As in DTS's IAB renderer. An extent is centred on the nearest ring, and on each ring it ends
  /// at the sources that are nearest to its edges. Some rings have one source fewer.
  dts
};

class ExtentTable {
 public:
  /// Fills in the gains of the source in a direction, or returns false if it cannot be rendered.
  using SourceGains = std::function<bool(Vec3 direction, std::span<float> gains)>;

  ExtentTable(std::size_t lanes, const SourceGains& source_gains,
              ExtentGrid grid = ExtentGrid::standard);

  /// Writes the sum of the gains of the sources within the extent, if there are two or more, and
  /// returns whether there are.
  bool sum(const Pose& pose, std::span<float> gains) const noexcept;

  static constexpr std::size_t ring_count = 65;

  /// The rings, a member at a time, with room for a vector to run over the end.
  struct Rings {
    using Column = std::array<double, ring_count + 7>;
    Column sin_elevation{};
    Column inverse_cos_elevation{};
    Column size{};
    Column first_row{};
  };

  /// On each ring, the sources from row `begin` to row `end`, and then round from its first row to
  /// `wrapped_end`.
  struct Runs {
    using Column = std::array<std::int32_t, ring_count + 7>;
    Column begin;
    Column end;
    Column wrapped_end;
  };

  /// The sources that an extent holds.
  struct Sources {
    std::size_t first_ring;
    std::size_t end_ring;
    Runs runs;
  };

  /// sum() in two steps, between which the rows are on their way to the cache.
  [[nodiscard]] bool find(const Pose& pose, Sources& found) const noexcept;
  void sum(const Sources& found, std::span<float> gains) const noexcept;

 private:
  ExtentGrid grid_;
  std::size_t stride_;
  Rings rings_;
  /// Row j of a ring is the sum of its first j sources. Aligned, a row takes fewer cache lines.
  std::vector<float, boost::alignment::aligned_allocator<float, 64>> sums_;
  std::vector<std::uint16_t> counts_;
};

}  // namespace mda
