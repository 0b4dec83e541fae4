// Checks each frame of a stream and writes its bytes: the work behind Encoder and LiveEncoder.
#pragma once

#include <cstdint>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "codec/program_clock.hpp"
#include "codec/reporter.hpp"
#include "codec/validator.hpp"
#include "codec/wire.hpp"
#include "mda/codec.hpp"
#include "model/samples.hpp"

namespace mda {

class FrameEncoder {
 public:
  explicit FrameEncoder(const EncoderSettings& settings);

  /// As Encoder::encode().
  [[nodiscard]] Bytes encode(const Frame& frame) noexcept;
  [[nodiscard]] Bytes encode(const UnknownPacket& packet) noexcept;

  /// Forgets the type of each id, for a caller that keeps track of them itself.
  void forget_ids() noexcept { validator_.end_program(); }

 private:
  void begin();
  Bytes write(const Frame& frame);
  Bytes bytes_of(const wire::Written& written);
  void check_samples(const Frame& frame);

  Limits limits_;
  bool has_sink_;
  Reporter reporter_;
  Arena arena_;
  ByteBuffer buffer_;
  Validator validator_;
  ProgramClock clock_;
  std::uint64_t frames_ = 0;
};

void report_fault(SampleFault fault, std::uint16_t channel, Reporter& reporter) noexcept;

}  // namespace mda
