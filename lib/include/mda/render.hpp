// From frames, or straight from bytes, to loudspeaker signals.
//
// Threads: each object belongs to one thread at a time; separate objects share nothing.
// Real time: constructors allocate, and throw std::invalid_argument if the layout is unusable. No
// other call locks or throws, and with Limits::preallocate none allocates.
// A DiagnosticSink is borrowed, and must outlive the object that it was given to.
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

  /// Writes frame.duration samples to each of channel_count() outputs.
  void render(const Frame& frame, PlanarOutput out) noexcept;
  /// For a gap between frames: silence, but for whatever is still ringing.
  void render_gap(std::size_t samples, PlanarOutput out) noexcept;
  /// Forgets what was played, as after a seek. The listener's choices stay.
  void reset() noexcept;

  /// From the next frame, a switch plays the member that has this id or contains it. The latest
  /// choice wins, and the latest 64 are kept.
  void select(std::uint32_t id) noexcept;

  // None of these applies until it is called. While playing, each glides to its new value.

  /// Weighted by each object's dialogFraction.
  void set_dialog_gain(Decibels gain) noexcept;
  /// In LUFS, from the loudness that the programme declares.
  void set_target_loudness(std::optional<float> lufs) noexcept;
  /// One of the programme's profiles, by its URI or that URI's last word; empty for none. It
  /// brings in the programme's own dialogue gain too.
  void set_drc_profile(std::string_view name) noexcept;
  /// Held within the object's interactivity bounds. False if 64 other objects are adjusted.
  bool adjust(std::uint32_t id, const Adjustment& by) noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// A Decoder and a Renderer in one: bytes in pieces of any size, audio in blocks of any size.
/// A frame can be heard once its last byte has come, so the latency is one frame.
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
  /// bytes or, after finish(), that the stream has ended. Damaged frames come out as silence.
  [[nodiscard]] std::size_t read(PlanarOutput out, std::size_t samples) noexcept;

  /// Of the audio last read; 0 before the first frame. The sink hears of any change.
  [[nodiscard]] std::uint32_t sample_rate() const noexcept;
  /// For the channel count and the listener's choices.
  [[nodiscard]] Renderer& renderer() noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace mda
