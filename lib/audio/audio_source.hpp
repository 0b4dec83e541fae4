// Audio as a programme needs it: planar integers, at its sample rate and its word length.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "audio/audio_file.hpp"
#include "mda/model.hpp"
#include "support/log.hpp"

namespace mda {

struct PcmFormat {
  std::uint32_t sample_rate = 48000;
  Encoding encoding = Encoding::pcm24;
};

class AudioSource {
 public:
  virtual ~AudioSource() = default;
  /// Returns how many samples there were, which is fewer than wanted only at the end.
  virtual std::size_t read(const Lanes<std::int32_t>& out) = 0;
};

/// Writes `count` samples to each channel that is not null, with zeros past the end. Returns how
/// many were there.
std::size_t read_zeroed(AudioSource& source, std::span<std::int32_t* const> channels,
                        std::size_t count);

/// Integer PCM at the right rate passes through exactly. `first` counts samples at the new rate.
[[nodiscard]] std::unique_ptr<AudioSource> open_audio(const InputFile& file, std::uint64_t first,
                                                      PcmFormat target, Log& log);

[[nodiscard]] std::optional<std::uint64_t> length_at(const AudioFormat& format,
                                                     std::uint32_t sample_rate);

/// Rounded to the word length and held within full scale. A NaN becomes 0.
[[nodiscard]] std::int32_t quantised(double sample, Encoding encoding);

}  // namespace mda
