// From frames, or straight from bytes, to loudspeaker signals.
//
// Threads: each object belongs to one thread at a time; separate objects share nothing.
// Real time: constructors allocate, and throw std::invalid_argument if the layout is unusable. No
// other call locks or throws, and with Limits::preallocate none allocates.
// A DiagnosticSink is borrowed, and must outlive the object that it was given to. While it runs,
// that object refuses every call that would change it, with the finding call-from-sink.
// An object that has been moved from has no channels, and plays nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "mda/diagnostics.hpp"
#include "mda/export.h"
#include "mda/layout.hpp"
#include "mda/model.hpp"

namespace mda {

/// A pointer to the samples of each output channel. Full scale is 1, and nothing is clipped.
/// A channel whose pointer is missing or null is left out, with a finding.
using PlanarOutput = std::span<float* const>;

struct RenderSettings {
  /// Ramp gains across each slice (5.1). Without it the renderer keeps nothing between slices.
  bool smoothing = true;
  Limits limits;
  DiagnosticSink* diagnostics = nullptr;
};

/// What a listener adds to an object's own values.
struct Adjustment {
  Degrees azimuth;
  Degrees elevation;
  Degrees aperture;
  Degrees divergence;
  Decibels gain;
};

/// The reference renderer of clause 5. It adds no delay.
class MDA_API Renderer {
 public:
  explicit Renderer(const Layout& layout, const RenderSettings& settings = {});
  Renderer(Renderer&&) noexcept;
  Renderer& operator=(Renderer&&) noexcept;
  ~Renderer();

  [[nodiscard]] std::size_t channel_count() const noexcept;

  /// Writes frame.duration samples to each of channel_count() outputs. Of a frame that is not
  /// valid it plays what it can, and tells the sink what is wrong.
  void render(const Frame& frame, PlanarOutput out) noexcept;
  /// For a gap between frames. The sound fades to silence over the gap's first 5 ms, and the next
  /// frame fades in.
  void render_gap(std::size_t samples, PlanarOutput out) noexcept;
  /// Forgets what was played, as after a seek. The listener's choices stay. The player that owns
  /// this renderer, if one does, goes on from the next frame that is pushed.
  void reset() noexcept;

  /// From the next frame, a switch cross-fades to the member that has this id or contains it. The
  /// latest choice wins, and the latest 64 are kept. If no switch has the id, the sink is told.
  void select(std::uint32_t id) noexcept;
  /// Forgets those choices, so that each switch goes back to its first member in the same way.
  void select_defaults() noexcept;

  // None of these applies until it is called. While playing, each glides to its new value. A
  // NaN is refused, and a dialogue gain or a target above +100 is held to that, with a finding.

  /// Weighted by each object's dialogFraction.
  void set_dialog_gain(Decibels gain) noexcept;
  /// Adds the programme's own dialogue gain (7.4.4.2.2) to that. If it has none, the sink is told.
  void use_stream_dialog_gain(bool is_used) noexcept;
  /// In LUFS, from the loudness that the programme declares.
  void set_target_loudness(std::optional<float> lufs) noexcept;
  /// Aims at the programme's own target (7.3.3.2.3) instead. If it has none, the target above
  /// holds; if neither is there, the sink is told.
  void use_stream_target_loudness(bool is_used) noexcept;
  /// One of the programme's profiles, by its URI or that URI's last word; empty for none. It
  /// brings in the programme's own dialogue gain too, which is never applied twice. A profile with
  /// no curve gets the built-in curve of its name, such as "film-light", with a note.
  void set_drc_profile(std::string_view name) noexcept;
  /// Held within the object's interactivity bounds. False if 64 other objects are adjusted.
  bool adjust(std::uint32_t id, const Adjustment& by) noexcept;

 private:
  friend class Player;
  friend class LivePlayer;
  class State;
  explicit Renderer(std::unique_ptr<State> state) noexcept;
  static Renderer& moved_from() noexcept;
  [[nodiscard]] bool refuses_call() const noexcept;

  std::unique_ptr<State> state_;
};

/// A Decoder and a Renderer in one: bytes in pieces of any size, audio in blocks of any size.
/// A frame can be heard once its last byte has come, so the latency is one frame. It keeps the
/// programme's length, whatever is lost. For a sound card fed from a network, use LivePlayer.
class MDA_API Player {
 public:
  explicit Player(const Layout& layout, const RenderSettings& settings = {});
  Player(Player&&) noexcept;
  Player& operator=(Player&&) noexcept;
  ~Player();

  /// Lends the next piece of the stream, until read() comes up short; push only then.
  void push(Bytes bytes) noexcept;
  /// Says that nothing follows the piece last pushed.
  void finish() noexcept;

  /// Writes up to `samples` to each output and returns how many. Fewer means that it needs more
  /// bytes or, after finish(), that the stream has ended. Damaged frames come out as gaps.
  [[nodiscard]] std::size_t read(PlanarOutput out, std::size_t samples) noexcept;

  /// Of the audio last read; 0 before the first frame. The sink hears of any change.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;
  /// For the channel count and the listener's choices.
  [[nodiscard]] Renderer& renderer() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

struct LivePlayerSettings {
  RenderSettings render;
  /// How long each frame waits after it has arrived. A frame may come this late and cause no gap.
  /// Where bytes can be lost or damaged, allow three frames: see "Receiving" in docs/live.md.
  std::uint32_t latency_ms = 20;
  /// For the frames that wait. If it overflows they are dropped, with a finding.
  std::size_t buffer_bytes = std::size_t{16} << 20;
};

/// A receiver with a clock: push bytes as they arrive, and read audio as the sound card wants it.
/// Time that passed in an outage is not played again, so it resumes at once, at its old latency.
class MDA_API LivePlayer {
 public:
  explicit LivePlayer(const Layout& layout, const LivePlayerSettings& settings = {});
  LivePlayer(LivePlayer&&) noexcept;
  LivePlayer& operator=(LivePlayer&&) noexcept;
  ~LivePlayer();

  /// Takes a piece of any size, at any time. The bytes need only last for the call.
  void push(Bytes bytes) noexcept;

  /// Always writes `samples` to each output, and counts them as time that has passed. Returns how
  /// many came from the buffer; the rest fade to silence.
  std::size_t read(PlanarOutput out, std::size_t samples) noexcept;

  /// The samples that can be read before it runs dry. A trend shows that two clocks are drifting.
  [[nodiscard]] std::size_t buffered() const noexcept;
  /// Of the frame being played, or of the first to arrive; 0 before that.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;
  /// For the channel count and the listener's choices.
  [[nodiscard]] Renderer& renderer() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
