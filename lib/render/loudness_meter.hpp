// ITU-R BS.1770 through libebur128, for what follows the loudness of a render as it plays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"

namespace mda {

/// BS.1770-4, annex 3: what the power of each lane counts for.
[[nodiscard]] std::vector<double> loudness_weights(const Layout& layout);

class LoudnessMeter {
 public:
  enum class Wants {
    momentary,  ///< This one never allocates after construction.
    integrated,
  };

  /// libebur128's limit.
  static constexpr std::size_t max_lanes = 64;

  /// Throws std::invalid_argument if there are too many lanes, or the rate is absurd.
  LoudnessMeter(const Layout& layout, std::uint32_t sample_rate, Wants wants);

  void add(const Bus& bus, std::size_t first, std::size_t count) noexcept;

  /// LUFS. Silence is -inf.
  [[nodiscard]] double momentary() const noexcept;
  [[nodiscard]] double integrated() const;  ///< Throws if memory ran out on the way.

 private:
  std::size_t lanes_ = 0;
  std::unique_ptr<void, void (*)(void*)> state_;
  std::vector<float> interleaved_;
  bool has_failed_ = false;
};

}  // namespace mda
