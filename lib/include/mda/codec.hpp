// Frames to bytes and back, a frame at a time, with no I/O.
//
// Threads: each object belongs to one thread at a time; separate objects share nothing.
// Real time: constructors allocate and may throw std::bad_alloc. No other call locks or throws,
// and with Limits::preallocate none allocates.
// A DiagnosticSink is borrowed, and must outlive the object that it was given to. While it runs,
// that object refuses every call that would change it, with the finding call-from-sink.
// An object that has been moved from is empty: it encodes nothing, and its stream has ended.
#pragma once

#include <cstdint>
#include <memory>

#include "mda/diagnostics.hpp"
#include "mda/export.h"
#include "mda/model.hpp"

namespace mda {

struct EncoderSettings {
  Limits limits;
  Profile profile = Profile::none;
  DiagnosticSink* diagnostics = nullptr;
};

class MDA_API Encoder {
 public:
  explicit Encoder(const EncoderSettings& settings = {});
  Encoder(Encoder&&) noexcept;
  Encoder& operator=(Encoder&&) noexcept;
  ~Encoder();

  /// The bytes of the stream's next frame, which last until the next call. If the frame would
  /// not pass validation the result is empty, the sink is told why, and nothing else changes.
  [[nodiscard]] Bytes encode(const Frame& frame) noexcept;

  /// The bytes of a packet that stands between frames.
  [[nodiscard]] Bytes encode(const UnknownPacket& packet) noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

struct DecoderSettings {
  Limits limits;
  /// Report every broken rule, and not only those that spoil a frame.
  bool validate = false;
  Profile profile = Profile::none;  ///< Checked if `validate` is set.
  /// The place in the stream of the first byte pushed. Above 0, bytes before the first frame are
  /// expected, as after a seek, and are not reported.
  std::uint64_t first_byte = 0;
  DiagnosticSink* diagnostics = nullptr;
};

/// Takes a stream in pieces of any size, from any byte on, and finds its frames.
///
///     decoder.push(bytes);            // and decoder.finish() after the last piece
///     for (Step step; (step = decoder.next()) < Step::need_input;) {
///       if (step == Step::frame) play(decoder.frame());
///       if (step == Step::gap) play_silence(decoder.gap());
///     }
class MDA_API Decoder {
 public:
  enum class Step : std::uint8_t {
    frame,       ///< frame() is the next frame.
    gap,         ///< gap() samples are missing or damaged: play silence, to stay in sync.
    packet,      ///< packet() is an unknown packet that stands between frames.
    need_input,  ///< Call push() or finish().
    end,
  };

  explicit Decoder(const DecoderSettings& settings = {});
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  /// Lends the next piece of the stream, until next() returns need_input; push only then. Frames
  /// that lie whole within a piece are read in place, and others are gathered in a buffer.
  /// If it is called too early, the rest of the piece before is lost, with a finding.
  void push(Bytes bytes) noexcept;

  /// Says that nothing follows the piece last pushed.
  void finish() noexcept;

  /// Forgets the stream and any bytes in hand, as after a seek. The next byte pushed is the one at
  /// `first_byte`, and whatever comes before the next frame is skipped without a finding.
  void reset(std::uint64_t first_byte = 0) noexcept;

  /// Takes a step. Whatever the accessors below returned before it is no longer valid.
  [[nodiscard]] Step next() noexcept;

  [[nodiscard]] const Frame& frame() const noexcept;
  [[nodiscard]] const UnknownPacket& packet() const noexcept;
  [[nodiscard]] std::uint64_t gap() const noexcept;

  /// Of the programme that the current frame or gap belongs to.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;

  /// The current frame or packet as it was in the stream, and where it began.
  [[nodiscard]] Bytes bytes() const noexcept;
  [[nodiscard]] std::uint64_t byte_offset() const noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
