// Encoding on air: audio in blocks of any size, metadata stamped to the sample, whole frames out.
//
// Latency: one frame. A frame goes to the sink during the push() that completes it.
// Threads: one thread at a time. Hand changes from a control thread over a queue of your own.
// Real time: the constructor allocates, and throws std::invalid_argument for unusable settings. No
// other call locks or throws, and with Limits::preallocate none allocates.
// Ownership: arguments need only last for the call. Both sinks must outlive the encoder. An
// encoder that has been moved from refuses every call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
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
  /// The samples that a change takes, unless its call gives a length. Default: 20 ms.
  std::optional<std::uint32_t> ramp;
  /// A grid of this many equal steps in each frame, which bounds the bit rate: a change waits for
  /// the next step. With 0, every change lands on its own sample.
  std::uint16_t slices_per_frame = 0;
};

/// Times count samples from the first one pushed, whatever LiveSettings::first_offset is. A change
/// can be given at any moment before its sample is pushed, and in any order. Gains, positions and
/// extents ramp from that sample to their new values; for a jump, set them again one sample later.
///
/// No mistake takes the programme off air. A call that is wrong in itself returns false, and has
/// told the sink why. A change that clashes with what is on air when its time comes, say by reusing
/// an id or passing a limit, is dropped then, with a finding that names the entity.
class MDA_API LiveEncoder {
 public:
  /// A group with a member for each loudspeaker, whose ids are `id` + 1, `id` + 2 and so on.
  struct Bed {
    std::uint32_t id = 0;
    std::string_view layout;          ///< A built-in layout of loudspeakers, such as "5.1".
    std::uint16_t first_channel = 0;  ///< The others follow it, in the layout's order.
    std::optional<Decibels> gain;
    std::string_view name;
  };

  LiveEncoder(const LiveSettings& settings, FrameSink& sink);
  LiveEncoder(LiveEncoder&&) noexcept;
  LiveEncoder& operator=(LiveEncoder&&) noexcept;
  ~LiveEncoder();

  /// Adds a top-level entity, with all its members, or replaces the one with the same id. What is
  /// new starts at its full level. The encoder fills in Source::offset, and writes names once a
  /// frame.
  bool set(std::uint64_t time, const Entity& entity) noexcept;
  /// As set(), with a ramp of this many samples, over which whatever is new fades in.
  bool ramp_to(std::uint64_t time, const Entity& entity, std::uint32_t ramp) noexcept;

  // Without a `ramp` these three act as set() does, and with one as ramp_to() does.

  bool set_bed(std::uint64_t time, const Bed& bed, std::optional<std::uint32_t> ramp = {}) noexcept;
  /// Replaces the member that has the same id, at any depth, and leaves the rest of its group.
  bool set_member(std::uint64_t time, const Entity& member,
                  std::optional<std::uint32_t> ramp = {}) noexcept;
  /// A fader: changes only the gain of an entity at any depth, or of all its members.
  bool set_gain(std::uint64_t time, std::uint32_t id, Decibels gain,
                std::optional<std::uint32_t> ramp = {}) noexcept;

  /// Cuts a top-level entity off at that sample.
  bool remove(std::uint64_t time, std::uint32_t id) noexcept;
  /// Fades a top-level entity to silence over this many samples, and then removes it.
  bool fade_out(std::uint64_t time, std::uint32_t id, std::uint32_t ramp) noexcept;

  /// For the frame being filled and all later ones. If they lack a ProgramExtension and an entity
  /// needs one, an empty one is added. A Complexity that is too low is corrected, with a finding.
  bool set_program_extensions(List<Extension> extensions) noexcept;

  /// A pointer for each channel, scaled as Asset::samples describes; null means silence. Samples
  /// beyond full scale are clipped and NaNs become 0, with a finding. False if the number of
  /// channels is wrong, or if memory ran out and a frame went out silent.
  bool push(std::span<const float* const> channels, std::size_t samples) noexcept;
  bool push(std::span<const std::int32_t* const> channels, std::size_t samples) noexcept;

  /// Sends what has been pushed as a short frame. The next one ends back on the cadence.
  bool flush() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
