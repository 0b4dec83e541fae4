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
  /// Planar, and only if the format has integer_bits.
  virtual std::size_t read_lanes(const Lanes<std::int32_t>& out);
  virtual std::size_t read_lanes(const Lanes<float>& out);
  /// Only if the format can seek.
  virtual void seek(std::uint64_t sample) = 0;
  /// How far the stream's bytes have been read.
  [[nodiscard]] virtual std::uint64_t byte_position() const = 0;

  AudioFormat format;

 private:
  template <class Sample>
  std::size_t take_apart(const Lanes<Sample>& out);

  std::vector<std::int32_t> interleaved_;
};

/// They add to the stream's warnings.
[[nodiscard]] std::unique_ptr<SampleDecoder> sndfile_decoder(AudioStream& stream);
[[nodiscard]] std::unique_ptr<SampleDecoder> mpeg_decoder(AudioStream& stream);
[[nodiscard]] std::unique_ptr<SampleDecoder> integer_decoder(const AudioStream& stream);
[[nodiscard]] std::unique_ptr<SampleDecoder> alac_decoder(const AudioStream& stream);

}  // namespace mda
