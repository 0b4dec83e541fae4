/// @file
/// Encoding on air: audio in blocks of any size, metadata stamped to the sample, whole frames out.
///
/// - Latency: one frame. A frame goes to the sink during the push that completes it.
/// - Threads: one thread at a time. Hand changes from a control thread over a queue of your own.
/// - Real time: the constructor allocates and may throw. No other call locks or throws, and with
///   Limits::preallocate none allocates.
/// - Ownership: arguments need only last for the call. Both sinks must outlive the encoder.
/// - An encoder that has been moved from is empty, and refuses every call.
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

/// Frames a second, as a fraction. Each frame starts on the sample nearest its time, so
/// {30000, 1001} gives 1602, 1601, 1602, 1601 and 1602 samples at 48 kHz. For frames of N samples,
/// use {sample_rate, N}. Every frame must have from 1 to 65535 samples.
struct FrameRate {
  std::uint32_t numerator = 25;   ///< There are this many frames in `denominator` seconds.
  std::uint32_t denominator = 1;  ///< The seconds that `numerator` frames take.
};

/// Receives a LiveEncoder's frames, on the thread that pushes or flushes. You own it.
class MDA_API FrameSink {
 public:
  virtual ~FrameSink() = default;
  /// Takes one whole frame, whose bytes last only for the call. It may give the encoder changes,
  /// but a push or a flush from here is refused.
  virtual void write(Bytes frame) noexcept = 0;
};

/// How a LiveEncoder is set up. The first two fields are required.
struct LiveSettings {
  /// A URI of at most 64 characters, such as "urn:example:show". It is copied.
  std::string_view program_uri;
  /// The number of input channels. An entity names one by its Source::asset, from 0.
  std::uint16_t channels = 0;
  std::uint32_t sample_rate = 48000;    ///< In hertz: 48000 or 96000.
  FrameRate frame_rate;                 ///< By default there are 25 frames a second.
  Encoding encoding = Encoding::pcm24;  ///< Encoding::pcm24 or Encoding::pcm32.
  std::uint64_t first_offset = 0;       ///< The first sample's place on the programme's timeline.
  Profile profile = Profile::none;      ///< A change that would break it is refused or dropped.
  Limits limits;  ///< Its `metadata_bytes` also bounds the changes that are waiting.
  /// Is told why a change is refused or dropped. It may be null, but then a drop goes unseen.
  DiagnosticSink* diagnostics = nullptr;
  /// The samples that a change takes, unless its call gives a length. The default is 20 ms.
  std::optional<std::uint32_t> ramp;
  /// A grid of this many equal steps in each frame, which bounds the bit rate: a change waits for
  /// the next step. With 0, every change lands on its own sample.
  std::uint16_t slices_per_frame = 0;
};

/// Turns blocks of audio and changes of metadata into frames. The rules of live.hpp hold for all
/// its calls, and docs/live.md says more.
///
/// Times count samples from the first one pushed, whatever LiveSettings::first_offset is. A change
/// can be given at any moment before its sample is pushed, and in any order. Changes with the same
/// time act in the order of their calls. Gains, positions and extents ramp from that sample to
/// their new values; for a jump, set them twice, one sample apart and with no ramp given.
///
/// No mistake takes the programme off air. A call that is wrong in itself, too late, or made from
/// the DiagnosticSink returns false, and has told that sink why. A change that clashes with what is
/// on air when its time comes, say by reusing an id or passing a limit, is dropped then, with a
/// finding that names the entity.
class MDA_API LiveEncoder {
 public:
  /// A group with a member for each loudspeaker of a layout.
  struct Bed {
    std::uint32_t id = 0;     ///< The group's id. Its members have `id` + 1, `id` + 2 and so on.
    std::string_view layout;  ///< A built-in layout of loudspeakers, such as "5.1".
    /// The input of its first loudspeaker, from 0. The others follow it, in the layout's order.
    std::uint16_t first_channel = 0;
    std::optional<Decibels> gain;  ///< The gain of each member. Default 0.
    std::string_view name;         ///< The group's name. It may be empty.
  };

  /// Starts a programme with nothing on air. It throws std::invalid_argument, with the cause, for
  /// unusable settings, and may throw std::bad_alloc.
  LiveEncoder(const LiveSettings& settings, FrameSink& sink);
  LiveEncoder(LiveEncoder&&) noexcept;             ///< Leaves the other encoder empty.
  LiveEncoder& operator=(LiveEncoder&&) noexcept;  ///< Leaves the other encoder empty.
  /// Drops the frame being filled. To keep it, call flush() first.
  ~LiveEncoder();

  /// Adds a top-level entity, with all its members, or replaces the one with the same id. What is
  /// new starts at its full level. A ramp that is already bound for the gain or the place that is
  /// given goes on at its own pace. The encoder fills in Source::offset, and writes names once a
  /// frame.
  bool set(std::uint64_t time, const Entity& entity) noexcept;
  /// Acts as set(), with a ramp of this many samples, over which whatever is new fades in.
  bool ramp_to(std::uint64_t time, const Entity& entity, std::uint32_t ramp) noexcept;

  /// Adds or replaces a bed. Without a `ramp` it acts as set(), and with one as ramp_to(). It
  /// returns false for an unknown layout.
  bool set_bed(std::uint64_t time, const Bed& bed, std::optional<std::uint32_t> ramp = {}) noexcept;
  /// Replaces the member that has the same id, at any depth, and leaves the rest of its group.
  /// Without a `ramp` it acts as set(), and with one as ramp_to().
  bool set_member(std::uint64_t time, const Entity& member,
                  std::optional<std::uint32_t> ramp = {}) noexcept;
  /// Moves a fader: changes only the gain of an entity at any depth. If it has members, this gain
  /// replaces each one's own. The change takes `ramp` samples, or else LiveSettings::ramp. A
  /// slower ramp to the same gain is hurried.
  bool set_gain(std::uint64_t time, std::uint32_t id, Decibels gain,
                std::optional<std::uint32_t> ramp = {}) noexcept;

  /// Cuts a top-level entity off at that sample. A member cannot be removed alone.
  bool remove(std::uint64_t time, std::uint32_t id) noexcept;
  /// Fades a top-level entity to silence over this many samples, and then removes it. A set()
  /// during the fade keeps it on air. A set_gain() during it can mute it sooner, but do no more.
  bool fade_out(std::uint64_t time, std::uint32_t id, std::uint32_t ramp) noexcept;

  /// Replaces the programme's extensions, for the frame being filled and all later ones. If they
  /// lack a ProgramExtension and an entity needs one, an empty one is added. A Complexity that is
  /// too low is corrected, with a finding. If it returns false, the old extensions stay.
  bool set_program_extensions(List<Extension> extensions) noexcept;

  /// Takes `samples` from each channel, and sends every frame that this completes. A null pointer
  /// is a silent channel. Full scale is 1: samples beyond it are clipped and NaNs become 0, with a
  /// finding. It returns false if the number of channels is wrong, when it takes nothing, or if
  /// memory ran out and a frame went out silent.
  bool push(std::span<const float* const> channels, std::size_t samples) noexcept;
  /// The same for integers, with full scale at 2³¹. Encoding::pcm24 keeps their top 24 bits.
  bool push(std::span<const std::int32_t* const> channels, std::size_t samples) noexcept;

  /// Sends any samples that are waiting as a short frame. The next one ends back on the cadence. It
  /// returns false if memory ran out and the frame went out silent.
  bool flush() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
