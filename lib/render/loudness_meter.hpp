// ITU-R BS.1770 and EBU R 128, through libebur128, on the lanes of a layout.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"

namespace mda {

class LoudnessMeter {
 public:
  enum class Wants {
    momentary,  ///< This one never allocates after construction.
    integrated,
    everything,
  };

  /// libebur128's limit.
  static constexpr std::size_t max_lanes = 64;

  /// Throws std::invalid_argument if there are too many lanes, or the rate is absurd.
  LoudnessMeter(const Layout& layout, std::uint32_t sample_rate, Wants wants);

  void add(const Bus& bus, std::size_t first, std::size_t count) noexcept;

  /// LUFS, LU and dBTP. Silence is -inf.
  [[nodiscard]] double momentary() const noexcept;
  [[nodiscard]] double of_last(unsigned milliseconds) const noexcept;  ///< At most 400.
  [[nodiscard]] double integrated() const;  ///< Throws if memory ran out on the way.
  [[nodiscard]] double range() const noexcept;
  [[nodiscard]] double true_peak() const noexcept;

 private:
  std::size_t lanes_ = 0;
  std::unique_ptr<void, void (*)(void*)> state_;
  std::vector<float> interleaved_;
  bool has_failed_ = false;
};

}  // namespace mda
