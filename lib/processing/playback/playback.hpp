// Plays a flow of frames through a renderer, on one thread or several.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "bits/arena.hpp"
#include "flow/entity_finder.hpp"
#include "flow/frames.hpp"
#include "processing/playback/engine.hpp"
#include "support/pipeline.hpp"

namespace mda {

class RenderOutput {
 public:
  virtual ~RenderOutput() = default;
  /// Some samples from now on will be written. Unlike the others, this is called on the thread that
  /// reads the input, perhaps while earlier samples are being written.
  /// `offset` is that of the first of them on its programme's timeline.
  virtual void expect(const Clock& /*clock*/, std::uint64_t /*offset*/) {}
  /// The next samples are the first of a programme.
  virtual void start_program(std::uint64_t /*time*/, std::uint32_t /*sample_rate*/) {}
  /// `part` is within the bus. `fine` may be null.
  virtual void write(const Bus& bus, const Bus* fine, Interval part) = 0;
};

/// Gives the loudness of the programme that plays at a sample of the input.
using MeasureLoudness = std::function<std::optional<KnownLoudness>(std::uint64_t time)>;

struct PlaybackJob {
  const PlaybackSettings& settings;
  std::string name;  ///< Of the input.
  Log& log;
  unsigned threads = 1;
  TimeRange range;
  /// Called if a target loudness is wanted and the programme declares none for the layout.
  MeasureLoudness measure;
  bool can_read_twice = false;  ///< If not, `measure` fails, and any declared loudness must do.
};

/// Frames are mixed in turns of a few at a time, on any thread, and then filtered and written in
/// order. Each turn starts from a copy of the slice before it, so the sound is the same however the
/// work is shared, and wherever it starts.
class Playback : public FrameConsumer {
 public:
  Playback(Engine& engine, PlaybackJob job, RenderOutput& output);

  /// Plays the job's range of the source, and finishes.
  void play(FrameSource& source, Log& source_log);

  void start_program(std::size_t index, const Frame& first) override;
  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;
  [[nodiscard]] bool is_done() const override;
  void finish();

 private:
  struct LastSlice {
    List<Entity> entities;
    List<Extension> extensions;
  };

  /// A frame or part of a gap, with all that it takes to mix it.
  struct Piece {
    explicit Piece(std::size_t lanes) : mix(lanes, false) {}

    Frame frame;  ///< For a gap, one with no slices.
    AudioLease lease;
    std::optional<LastSlice> slice_before;  ///< Unless the mixer has just played it.
    EntityChoices choices;
    std::optional<KnownLoudness> measured;
    std::uint64_t time = 0;
    Interval wanted;  ///< Of what comes out of the engine's filter.
    bool starts_program = false;
    Mix mix;
  };

  struct Turn {
    std::unique_ptr<FrameMixer> mixer;
    Arena arena;
    std::deque<Piece> pieces;
    std::size_t filled = 0;
    std::size_t slices = 0;
  };

  [[nodiscard]] double pre_roll_seconds() const;
  void check_drc_profile(const Frame& frame) const;
  [[nodiscard]] bool needs_measuring(const Frame& frame);
  void add(const Frame& frame);
  void add_piece(const Frame& frame);
  void keep_last_slice(const Frame& frame);
  [[nodiscard]] EntityChoices choices() const;
  void submit();
  static void mix(Turn& turn);
  void deliver(Turn& turn);

  Engine& engine_;
  PlaybackJob job_;
  RenderOutput& output_;
  EntityFinder selections_;
  EntityFinder adjusted_;
  Clock clock_;
  Interval wanted_{for_ever, for_ever};  ///< Until a frame gives the sample rate.
  std::uint64_t offset_ = 0;             ///< Of the clock's time, on the programme's timeline.
  bool has_reached_range_ = false;
  bool starts_program_ = false;
  bool awaits_dialog_ = job_.settings.dialog_gain.value != 0;
  Continuity continuity_;
  AudioLease lease_;
  Arena last_slice_arena_;
  std::optional<LastSlice> last_slice_;
  std::deque<Turn> turns_;
  Turn* turn_ = nullptr;  ///< The one being filled.
  Pipeline pipeline_;
};

}  // namespace mda
