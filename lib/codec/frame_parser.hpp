// Turns the bytes of one frame into the model, and judges them.
#pragma once

#include <cstdint>
#include <optional>

#include "bits/arena.hpp"
#include "codec/framing.hpp"
#include "codec/program_clock.hpp"
#include "codec/reporter.hpp"
#include "codec/validator.hpp"
#include "mda/codec.hpp"

namespace mda {

struct FrameHeader {
  FrameStamp stamp;
  /// Which reading of 6.3.2.9 its CRC matches, where 0 is ours; nothing if it has no CRC.
  std::optional<unsigned> crc_reading;
};

class FrameParser {
 public:
  FrameParser(const DecoderSettings& settings, Reporter& reporter);

  /// Checks the header packet that starts `bytes`. Whatever was parsed before is gone.
  [[nodiscard]] std::optional<FrameHeader> header(Bytes bytes) noexcept;
  /// Likewise, with no findings.
  [[nodiscard]] std::optional<FrameStamp> stamp_of(Bytes bytes) noexcept;
  /// The frame that `walk` crossed, within its reach_of_frame(). False if it is spoiled.
  [[nodiscard]] bool parse(Bytes reach, const PacketWalk& walk, const FrameHeader& header) noexcept;
  /// Makes the frame just parsed part of the stream.
  void accept(const FrameHeader& header) noexcept;
  /// A frame that a Decoder has accepted already. Null if memory runs out.
  [[nodiscard]] const Frame* parse_again(Bytes bytes) noexcept;
  void finish() noexcept { validator_.end_program(); }

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] UnknownPacket unknown_packet(Bytes bytes) noexcept;
  /// The sum of the slice headers among these whole packets.
  [[nodiscard]] std::uint64_t slice_total(Bytes packets) noexcept;
  /// Whether a sound frame header starts in the first `size` bytes; with `after`, one that follows
  /// that frame.
  [[nodiscard]] bool hides_frame(Bytes bytes, std::size_t size, const FrameStamp* after) noexcept;

 private:
  [[nodiscard]] std::optional<FrameHeader> read_header(Bytes bytes, Reporter& reporter) noexcept;

  Limits limits_;
  Reporter& reporter_;
  Arena arena_;
  Validator validator_;
  Frame frame_;
  std::optional<std::uint64_t> program_;
  std::optional<FrameStamp> validated_;  ///< The frame last parsed.
  bool is_accepted_ = false;
  std::optional<unsigned> crc_reading_;  ///< The one that this programme has shown.
};

}  // namespace mda
