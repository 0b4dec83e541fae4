// Encoding on air: audio in blocks of any size, metadata stamped to the sample, whole frames out.
//
// Latency: one frame. A frame goes to the sink during the push() that completes it.
// Threads: one thread at a time. Hand changes from a control thread over a queue of your own.
// Real time: the constructor allocates, and throws std::invalid_argument for unusable settings. No
// other call locks or throws, and with Limits::preallocate none allocates.
// Ownership: arguments need only last for the call. Both sinks must outlive the encoder.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "mda/diagnostics.hpp"
#include "mda/export.h"
#include "mda/model.hpp"

namespace mda {

/// Frames a second. Each frame starts on the sample nearest its time, so {30000, 1001} gives 1602,
/// 1601, 1602, 1601 and 1602 samples at 48 kHz. For frames of N samples, use {sample_rate, N}.
struct FrameRate {
  std::uint32_t numerator = 25;
  std::uint32_t denominator = 1;
};

class MDA_API FrameSink {
 public:
  virtual ~FrameSink() = default;
  /// The bytes last only for the call.
  virtual void write(Bytes frame) noexcept = 0;
};

struct LiveSettings {
  std::string_view program_uri;  ///< Required: a URI of at most 64 characters.
  std::uint16_t channels = 0;  ///< Of the input. An entity names one by its Source::asset, from 0.
  std::uint32_t sample_rate = 48000;
  FrameRate frame_rate;
  Encoding encoding = Encoding::pcm24;
  std::uint64_t first_offset = 0;  ///< Where the first sample lies on the programme's timeline.
  Profile profile = Profile::none;
  Limits limits;
  DiagnosticSink* diagnostics = nullptr;
};

/// Times count samples from the first one pushed. A change can be given any time before its sample
/// is pushed, and starts a slice there. A renderer ramps to the new values over that slice; for a
/// jump, set them again one sample later. A call that returns false has told the sink why.
class MDA_API LiveEncoder {
 public:
  LiveEncoder(const LiveSettings& settings, FrameSink& sink);
  LiveEncoder(LiveEncoder&&) noexcept;
  LiveEncoder& operator=(LiveEncoder&&) noexcept;
  ~LiveEncoder();

  /// Adds a top-level entity, with all its members, or replaces the one with the same id. The
  /// encoder fills in Source::offset, and writes names once a frame.
  bool set(std::uint64_t time, const Entity& entity) noexcept;
  bool remove(std::uint64_t time, std::uint32_t id) noexcept;
  /// For the frame being filled and all later ones. If they lack a ProgramExtension and an entity
  /// needs one, an empty one is added.
  bool set_program_extensions(List<Extension> extensions) noexcept;

  /// A pointer for each channel, scaled as Asset::samples describes; null means silence. If a
  /// frame's entities clash, say by sharing an id, it goes out silent and the result is false.
  bool push(std::span<const float* const> channels, std::size_t samples) noexcept;
  bool push(std::span<const std::int32_t* const> channels, std::size_t samples) noexcept;

  /// Sends what has been pushed as a short frame. The next one ends back on the cadence.
  bool flush() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
