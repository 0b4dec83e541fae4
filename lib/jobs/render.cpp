#include "jobs/render.hpp"

#include <algorithm>
#include <deque>

#include "formats/rooms/rooms.hpp"
#include "formats/stream/external_assets.hpp"
#include "formats/stream/stream_reader.hpp"
#include "jobs/entity_finder.hpp"
#include "jobs/in_turns.hpp"
#include "jobs/rendered_wav.hpp"
#include "mda/formats.hpp"
#include "model/continuity.hpp"
#include "model/copy.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {
namespace {

/// Rendering starts this long before --start, by when the decorrelators have settled.
constexpr double pre_roll_seconds = 0.25;

Room room_for(const RenderJob& job, const RenderSettings& settings) {
  Layout layout = load_layout(job.layout);
  if (job.speakers && !built_in_layout(job.layout))
    bad_usage("--speakers needs a built-in --layout, such as 4+5+0");
  if (job.speakers) layout = adapted_to_room(layout, InputFile(*job.speakers));
  try {
    return {layout, settings};
  } catch (const std::invalid_argument& error) {
    refuse(job.speakers ? printable(*job.speakers) : layout.name, error.what());
  }
}

class StreamRenderer {
 public:
  StreamRenderer(const RenderJob& job, Log& log)
      : job_(job),
        log_(log),
        file_(job.input),
        diagnostics_(file_.name(), log),
        settings_{.smoothing = job.smoothing, .diagnostics = &diagnostics_},
        room_(room_for(job, settings_)),
        output_stage_(room_, settings_),
        wav_(job, log),
        // One more frame than the pre-roll is needed, for the gains that it ramps from.
        playback_(
            file_, log,
            seek(file_, job.range.start - pre_roll_seconds - double{max_frame_duration} / 48000)),
        selections_("--select", job.selections, true) {
    if (job.assets) external_.emplace(*job.assets, log);
    for (unsigned i = 0; i < job.threads; ++i)
      workers_.emplace_back(room_, settings_).mix.wants_fine = job.format == SampleFormat::s32;
  }

  std::string run() {
    in_turns(
        job_.threads, [this](unsigned i) { return take(workers_[i]); },
        [this](unsigned i) { work(workers_[i]); }, [this](unsigned i) { deliver(workers_[i]); });
    // Part of a programme may well lack what the whole has.
    if (const auto missing = selections_.describe_missing()) {
      job_.range.is_everything() ? refuse(file_.name(), *missing)
                                 : log_.warn(file_.name() + ": " + *missing);
    }
    return wav_.finish(file_.name());
  }

 private:
  struct Worker {
    Worker(const Room& room, const RenderSettings& settings)
        : mixer(room, settings), mix(room.routing.lane_count(), false) {}

    Mixer mixer;
    Mix mix;
    std::unique_ptr<Arena> arena = std::make_unique<Arena>();
    Frame frame;                               ///< For a gap, one with no slices.
    std::optional<List<Entity>> slice_before;  ///< Unless the mixer has just played it.
    std::uint64_t time = 0;
  };

  void note_sample_rate(std::uint32_t rate) {
    if (sample_rate_ == 0)
      wav_.open(sample_rate_ = rate, output_stage_.channel_count(), room_.layout.name);
    if (rate == sample_rate_ || playback_.time() >= wav_.range().end) return;
    refuse(file_.name(),
           fmt::format("at {:.6f} s the sample rate changes from {} Hz to {} Hz, and a WAV file "
                       "has one rate; split the stream there",
                       static_cast<double>(playback_.time()) / sample_rate_, sample_rate_, rate));
  }

  /// The next frame, or the next piece of a gap; false at the end.
  bool read(Frame& frame) {
    constexpr std::uint64_t gap_block = 8192;
    while (gap_left_ == 0) {
      if (sample_rate_ != 0 && time_ >= wav_.range().end) return false;
      const Decoder::Step step = playback_.next();
      if (step == Decoder::Step::end) return false;
      if (step == Decoder::Step::packet) continue;
      note_sample_rate(playback_.decoder().sample_rate());
      time_ = playback_.time();
      if (step == Decoder::Step::frame) {
        frame = external_ ? external_->resolve(playback_.decoder().frame())
                          : playback_.decoder().frame();
        return true;
      }
      gap_left_ = playback_.decoder().gap();
    }
    frame = {.duration = static_cast<std::uint16_t>(std::min(gap_left_, gap_block))};
    gap_left_ -= frame.duration;
    return time_ < wav_.range().end;
  }

  bool take(Worker& worker) {
    const bool is_alone = workers_.size() == 1;
    for (Frame frame; read(frame);) {
      selections_.search(frame);
      if (!continuity_.continues_with(frame)) last_slice_ = List<Entity>{};
      worker.time = std::exchange(time_, time_ + frame.duration);
      const bool is_heard =
          time_ + static_cast<std::uint64_t>(pre_roll_seconds * sample_rate_) > wav_.range().begin;
      if (frame.slices.empty() && frame.duration == 0) continue;

      // The worker takes the memory that holds the last slice, and gives its own for the next.
      std::swap(worker.arena, last_slice_arena_);
      last_slice_arena_->reset();
      worker.slice_before = std::exchange(last_slice_, std::nullopt);
      if (!is_heard || !is_alone) {
        last_slice_ =
            frame.slices.empty()
                ? List<Entity>{}
                : deep_copy(frame.slices[frame.slices.size() - 1].entities, *last_slice_arena_);
      }
      if (!is_heard) continue;
      worker.frame = is_alone ? frame : deep_copy(frame, *worker.arena);
      for (std::size_t request = 0; request < job_.selections.size(); ++request) {
        for (const EntityFinder::Match& match : selections_.matches()) {
          if (match.request == request) worker.mixer.selection.select(match.id);
        }
      }
      return true;
    }
    return false;
  }

  static void work(Worker& worker) {
    if (worker.slice_before) worker.mixer.prime(*worker.slice_before);
    worker.mixer.mix(worker.frame, worker.mix);
  }

  void deliver(Worker& worker) {
    const Bus& channels = output_stage_.process(worker.mix);
    wav_.write(worker.time, channels, worker.mix.has_fine ? &worker.mix.fine : nullptr);
  }

  const RenderJob& job_;
  Log& log_;
  InputFile file_;
  LoggedDiagnostics diagnostics_;
  RenderSettings settings_;
  Room room_;
  OutputStage output_stage_;
  RenderedWav wav_;
  Playback playback_;
  EntityFinder selections_;
  std::optional<ExternalAssets> external_;
  std::deque<Worker> workers_;
  Continuity continuity_;
  std::unique_ptr<Arena> last_slice_arena_ = std::make_unique<Arena>();
  std::optional<List<Entity>> last_slice_;
  std::uint32_t sample_rate_ = 0;
  std::uint64_t time_ = 0;
  std::uint64_t gap_left_ = 0;
};

}  // namespace

std::string run(const RenderJob& job, Log& log) {
  return StreamRenderer(job, log).run();
}

}  // namespace mda
