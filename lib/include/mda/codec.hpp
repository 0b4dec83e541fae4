/// @file
/// Frames to bytes and back, a frame at a time, with no I/O.
///
/// - Threads: each object belongs to one thread at a time; separate objects share nothing.
/// - Real time: constructors allocate and may throw std::bad_alloc. No other call locks or throws,
///   and with Limits::preallocate none allocates.
/// - Ownership: settings are copied. A DiagnosticSink is borrowed, and must outlive the object that
///   it was given to. While it runs, that object refuses every call that would change it, with the
///   finding `call-from-sink`.
/// - An object that has been moved from is empty: it encodes nothing, and its stream has ended.
#pragma once

#include <cstdint>
#include <memory>

#include "mda/diagnostics.hpp"
#include "mda/export.h"
#include "mda/model.hpp"

namespace mda {

/// How an Encoder is set up.
struct EncoderSettings {
  Limits limits;                          ///< A frame beyond them is refused.
  Profile profile = Profile::none;        ///< A frame that breaks it is refused.
  DiagnosticSink* diagnostics = nullptr;  ///< Is told why a frame is refused. It may be null.
};

/// Turns whole frames of the model into a stream, and refuses any that is not valid. The rules of
/// codec.hpp hold for all its calls. To start from blocks of audio, use a LiveEncoder.
class MDA_API Encoder {
 public:
  /// Starts a stream. It may throw std::bad_alloc.
  explicit Encoder(const EncoderSettings& settings = {});
  Encoder(Encoder&&) noexcept;             ///< Leaves the other encoder empty.
  Encoder& operator=(Encoder&&) noexcept;  ///< Leaves the other encoder empty.
  ~Encoder();

  /// Returns the bytes of the stream's next frame, which are the encoder's and last until its next
  /// call. If the frame would not pass validation the result is empty, the sink is told why, and
  /// nothing else changes. Within a programme, a frame may not start before the last one ended.
  [[nodiscard]] Bytes encode(const Frame& frame) noexcept;

  /// Returns the bytes of a packet that stands between frames. They last as a frame's do, and it
  /// fails in the same way.
  [[nodiscard]] Bytes encode(const UnknownPacket& packet) noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// How a Decoder is set up.
struct DecoderSettings {
  Limits limits;  ///< A frame beyond them is treated as damaged.
  /// Report every broken rule, and not only those that spoil a frame.
  bool validate = false;
  Profile profile = Profile::none;  ///< It is checked only if `validate` is set.
  /// The place in the stream of the first byte pushed. Above 0, bytes before the first frame are
  /// expected, as after a seek, and are not reported.
  std::uint64_t first_byte = 0;
  DiagnosticSink* diagnostics = nullptr;  ///< Is told of damage and broken rules. It may be null.
};

/// Takes a stream in pieces of any size, from any byte on, and finds its frames. Damage never stops
/// it: the sink is told, and the time that was lost comes out as a gap. The rules of codec.hpp hold
/// for all its calls.
///
///     decoder.push(bytes);            // and decoder.finish() after the last piece
///     for (Step step; (step = decoder.next()) < Step::need_input;) {
///       if (step == Step::frame) play(decoder.frame());
///       if (step == Step::gap) play_silence(decoder.gap());
///     }
///
/// What it hands out may view the bytes that you pushed, and lasts until next() or reset().
class MDA_API Decoder {
 public:
  /// What next() has come to.
  enum class Step : std::uint8_t {
    frame,       ///< Decoder::frame() is the next frame.
    gap,         ///< Decoder::gap() samples are missing or damaged: play silence, to stay in sync.
    packet,      ///< Decoder::packet() is an unknown packet that stands between frames.
    need_input,  ///< The piece is used up, and is yours again. Call push() or finish().
    end,         ///< The stream has ended. To read another, call reset().
  };

  /// Makes a decoder that waits for its first piece. It may throw std::bad_alloc.
  explicit Decoder(const DecoderSettings& settings = {});
  Decoder(Decoder&&) noexcept;             ///< Leaves the other decoder empty.
  Decoder& operator=(Decoder&&) noexcept;  ///< Leaves the other decoder empty.
  ~Decoder();

  /// Lends the next piece of the stream, until next() returns need_input; push only then. Frames
  /// that lie whole within a piece are read in place, and others are gathered in a buffer.
  /// If it is called too early, the rest of the piece before is lost, with a finding.
  void push(Bytes bytes) noexcept;

  /// Says that nothing follows the piece last pushed. Go on calling next() until it returns end.
  void finish() noexcept;

  /// Forgets the stream and any bytes in hand, as after a seek. The next byte pushed is the one at
  /// `first_byte`, and whatever comes before the next frame is skipped without a finding.
  void reset(std::uint64_t first_byte = 0) noexcept;

  /// Takes a step. Whatever the accessors below returned before it is no longer valid. If the sink
  /// calls it, it does nothing and returns end.
  [[nodiscard]] Step next() noexcept;

  /// The frame, only after Step::frame.
  [[nodiscard]] const Frame& frame() const noexcept;
  /// The packet, only after Step::packet.
  [[nodiscard]] const UnknownPacket& packet() const noexcept;
  /// The number of samples lost, only after Step::gap.
  [[nodiscard]] std::uint64_t gap() const noexcept;

  /// The rate in hertz of the current frame or gap. It is 0 before the first.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;

  /// The current frame or packet as it was in the stream.
  [[nodiscard]] Bytes bytes() const noexcept;
  /// Where the current frame or packet began, in bytes from the start of the stream.
  [[nodiscard]] std::uint64_t byte_offset() const noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
