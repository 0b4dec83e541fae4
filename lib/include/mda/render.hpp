/// @file
/// From frames, or straight from bytes, to loudspeaker signals. The output has the stream's own
/// sample rate, since nothing here resamples.
///
/// - Threads: each object belongs to one thread at a time; separate objects share nothing.
/// - Real time: constructors allocate, and throw std::invalid_argument if the layout is unusable,
///   or std::bad_alloc. No other call locks or throws, and with Limits::preallocate none allocates.
/// - Ownership: the layout and the settings are copied. A DiagnosticSink is borrowed, and must
///   outlive the object that it was given to. While it runs, that object refuses every call that
///   would change it, with the finding `call-from-sink`.
/// - An object that has been moved from is empty: it has no channels, and plays nothing.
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

/// A pointer to your buffer for each output channel. The samples there are overwritten. Full scale
/// is 1, and nothing is clipped. A channel whose pointer is missing or null is left out, with a
/// finding.
using PlanarOutput = std::span<float* const>;

/// How a Renderer or a Player is set up.
struct RenderSettings {
  /// Ramp gains across each slice (5.1). Without it the renderer keeps nothing between slices.
  bool smoothing = true;
  Limits limits;  ///< What lies beyond them is silent, with a finding.
  /// Is told what cannot be played as it was meant. What a renderer would find in every frame, it
  /// reports once. It may be null.
  DiagnosticSink* diagnostics = nullptr;
};

/// What a listener adds to an object's own values.
struct Adjustment {
  Degrees azimuth;     ///< A positive angle moves it to the right.
  Degrees elevation;   ///< A positive angle moves it up.
  Degrees aperture;    ///< A positive angle makes it larger.
  Degrees divergence;  ///< A positive angle spreads it sideways.
  Decibels gain;       ///< A positive gain makes it louder.
};

/// The reference renderer of clause 5, which turns whole frames into loudspeaker signals. It adds
/// no delay. The rules of render.hpp hold for all its calls.
class MDA_API Renderer {
 public:
  /// Prepares to play on a copy of the layout. It throws std::invalid_argument, with the cause, if
  /// the layout is unusable or beyond Limits::loudspeakers.
  explicit Renderer(const Layout& layout, const RenderSettings& settings = {});
  Renderer(Renderer&&) noexcept;             ///< Leaves the other renderer empty.
  Renderer& operator=(Renderer&&) noexcept;  ///< Leaves the other renderer empty.
  ~Renderer();

  /// The number of outputs to give each call. For headphones it is 2.
  [[nodiscard]] std::size_t channel_count() const noexcept;

  /// Writes Frame::duration samples to each output. The frame need only last for the call. Of a
  /// frame that is not valid it plays what it can, and tells the sink what is wrong.
  void render(const Frame& frame, PlanarOutput out) noexcept;
  /// Writes `samples` to each output, for a gap between frames. The sound fades to silence over the
  /// gap's first 5 ms, and the next frame fades in.
  void render_gap(std::size_t samples, PlanarOutput out) noexcept;
  /// Forgets what was played, as after a seek. The listener's choices stay. If a player owns this
  /// renderer, push to it next, from any byte: it drops what it had, and plays on from there.
  void reset() noexcept;

  /// From the next frame, a switch cross-fades to the member that has this id or contains it. The
  /// latest choice wins, and the latest 64 are kept. If no switch has the id, the sink is told.
  void select(std::uint32_t id) noexcept;
  /// Forgets those choices, so that each switch goes back to its first member in the same way.
  void select_defaults() noexcept;

  /// @name Listening options
  /// None of these applies until it is called. While playing, each glides to its new value. A NaN
  /// is refused, and a dialogue gain or a target above +100 is held to that, with a finding.
  /// @{

  /// Raises or lowers the dialogue. Each object gets this many decibels times its
  /// ObjectExtension::dialog_fraction.
  void set_dialog_gain(Decibels gain) noexcept;
  /// Adds the programme's own dialogue gain (7.4.4.2.2) to that. If it has none, the sink is told.
  void use_stream_dialog_gain(bool is_used) noexcept;
  /// Plays at this loudness in LUFS, or with no value, as it was made. It goes by the loudness that
  /// the programme declares. If there is none the level stays, and the sink is told.
  void set_target_loudness(std::optional<float> lufs) noexcept;
  /// Aims at the programme's own target (7.3.3.2.3) instead. If it has none, the target above
  /// holds; if neither is there, the sink is told.
  void use_stream_target_loudness(bool is_used) noexcept;
  /// Compresses by one of the programme's profiles, named by its URI or that URI's last word. The
  /// name is copied. An empty one turns compression off, and an unknown one gives a finding.
  ///
  /// It brings in the programme's own dialogue gain too, which is never applied twice. A profile
  /// with no curve gets the built-in curve of its name, such as "film-light", with a note.
  void set_drc_profile(std::string_view name) noexcept;
  /// Moves an object or changes its gain, in place of any earlier adjustment to it. It is held
  /// within the object's Interactivity. It returns false for a NaN, or if 64 other objects are
  /// adjusted. If the id is absent or not interactive, it returns true and the sink is told later.
  bool adjust(std::uint32_t id, const Adjustment& by) noexcept;

  /// @}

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
/// The rules of render.hpp hold for all its calls.
class MDA_API Player {
 public:
  /// Prepares to play on a copy of the layout. It throws as a Renderer's constructor does.
  explicit Player(const Layout& layout, const RenderSettings& settings = {});
  Player(Player&&) noexcept;             ///< Leaves the other player empty.
  Player& operator=(Player&&) noexcept;  ///< Leaves the other player empty.
  ~Player();

  /// Lends the next piece of the stream, until read() comes up short; push only then. If it is
  /// called too early, the rest of the piece before is lost, with a finding.
  void push(Bytes bytes) noexcept;
  /// Says that nothing follows the piece last pushed. Go on reading until read() comes up short.
  void finish() noexcept;

  /// Writes up to `samples` to each output and returns how many. Fewer means that it needs more
  /// bytes or, after finish(), that the stream has ended. Damaged frames come out as gaps.
  [[nodiscard]] std::size_t read(PlanarOutput out, std::size_t samples) noexcept;

  /// The rate in hertz of the audio last read, or 0 before the first frame. The sink hears of any
  /// change.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;
  /// The player's own renderer, for the channel count, the listener's choices and
  /// Renderer::reset(). It lasts as long as the player. Do not render with it.
  [[nodiscard]] Renderer& renderer() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// How a LivePlayer is set up.
struct LivePlayerSettings {
  RenderSettings render;  ///< Its limits and its sink serve for decoding too.
  /// How many milliseconds each frame waits after it has arrived. A frame may come this late and
  /// cause no gap. Add the length of a read, since a frame that arrives during one is pushed only
  /// after it. Where bytes can be lost or damaged, allow three frames: see docs/live.md.
  std::uint32_t latency_ms = 20;
  /// Room for the frames that wait: at least 4096 bytes, and by default 16 MiB. If it overflows
  /// they are dropped, with a finding.
  std::size_t buffer_bytes = std::size_t{16} << 20;
};

/// A receiver with a clock: push bytes as they arrive, and read audio as the sound card wants it.
/// Time that passed in an outage is not played again, so it resumes at once, at its old latency.
/// The rules of render.hpp hold for all its calls, so push() and read() must not run at once.
class MDA_API LivePlayer {
 public:
  /// Prepares to play on a copy of the layout. It throws as a Renderer's constructor does, and
  /// throws std::invalid_argument if LivePlayerSettings::buffer_bytes is below 4096.
  explicit LivePlayer(const Layout& layout, const LivePlayerSettings& settings = {});
  LivePlayer(LivePlayer&&) noexcept;             ///< Leaves the other player empty.
  LivePlayer& operator=(LivePlayer&&) noexcept;  ///< Leaves the other player empty.
  ~LivePlayer();

  /// Takes a piece of any size, at any time. The bytes need only last for the call. The sink is
  /// told of damage, which plays as a gap.
  void push(Bytes bytes) noexcept;

  /// Always writes `samples` to each output, and counts them as time that has passed. It returns
  /// how many came from the buffer; the rest fade to silence.
  std::size_t read(PlanarOutput out, std::size_t samples) noexcept;

  /// The samples that can be read before it runs dry. A trend shows that two clocks are drifting.
  [[nodiscard]] std::size_t buffered() const noexcept;
  /// The rate in hertz of the frame being played, or of the first to arrive. It is 0 before that.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;
  /// The player's own renderer, for the channel count, the listener's choices and
  /// Renderer::reset(). It lasts as long as the player. Do not render with it.
  [[nodiscard]] Renderer& renderer() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
