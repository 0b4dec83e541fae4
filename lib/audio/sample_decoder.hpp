// The libraries that turn an AudioStream into samples, behind one interface.
#pragma once

#include <memory>
#include <span>

#include "audio/containers.hpp"

namespace mda {

class SampleDecoder {
 public:
  virtual ~SampleDecoder() = default;

  /// Interleaved. They return the samples of each channel, which are fewer than fit only at the
  /// end.
  virtual std::size_t read(std::span<std::int32_t> out) = 0;
  virtual std::size_t read(std::span<double> out) = 0;
  /// Only if the format can seek.
  virtual void seek(std::uint64_t sample) = 0;
  /// How far the stream's bytes have been read.
  [[nodiscard]] virtual std::uint64_t byte_position() const = 0;

  AudioFormat format;
};

/// They add to the stream's warnings.
[[nodiscard]] std::unique_ptr<SampleDecoder> sndfile_decoder(AudioStream& stream);
[[nodiscard]] std::unique_ptr<SampleDecoder> mpeg_decoder(AudioStream& stream);
[[nodiscard]] std::unique_ptr<SampleDecoder> alac_decoder(const AudioStream& stream);

}  // namespace mda
