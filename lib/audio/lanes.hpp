// Where a reader puts planar samples, in a way that lets silence cost nothing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace mda {

/// The channels must hold zeros beforehand, since silence need not be written.
template <class Sample>
struct Lanes {
  std::span<Sample* const> channels;  ///< Null for one that is not wanted.
  std::span<std::uint8_t> sounds;     ///< Set to 1 for each channel that gets anything but zeros.
  std::size_t count = 0;              ///< The samples wanted of each.

  /// For a reader that has written `written` samples to each without looking at them.
  void find_sounds(std::size_t written) const {
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
      const Sample* samples = channels[channel];
      if (samples != nullptr &&
          std::any_of(samples, samples + written, [](Sample sample) { return sample != 0; }))
        sounds[channel] = 1;
    }
  }
};

/// Integers have full scale at 2³¹, and reals at 1.
template <class Sample>
[[nodiscard]] Sample from_integer(std::int32_t sample) {
  if constexpr (std::is_integral_v<Sample>) {
    return sample;
  } else {
    return static_cast<Sample>(sample) * Sample{0x1p-31F};
  }
}

}  // namespace mda
