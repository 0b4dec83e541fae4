#include "jobs/stream_renderer.hpp"

#include <algorithm>
#include <deque>

#include "formats/stream/external_assets.hpp"
#include "formats/stream/stream_reader.hpp"
#include "jobs/entity_finder.hpp"
#include "jobs/in_turns.hpp"
#include "model/channels.hpp"
#include "model/continuity.hpp"
#include "model/copy.hpp"
#include "model/drc_curves.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {
namespace {

/// Rendering starts this long before --start, by when the filters have settled.
double pre_roll_seconds(const RenderJob& job) {
  return job.drc_profile.empty() ? 0.25 : 15;
}

class StreamRenderer {
 public:
  StreamRenderer(const RenderJob& job, const InputFile& file, const Room& room,
                 RenderOutput& output, Log& log)
      : job_(job),
        log_(log),
        file_(file),
        diagnostics_(file_.name(), log),
        settings_{.smoothing = job.smoothing, .diagnostics = &diagnostics_},
        room_(room),
        output_stage_(room_, settings_),
        output_(output),
        // One more frame than the pre-roll is needed, for the gains that it ramps from.
        playback_(file_, log,
                  seek(file_, job.range.start - pre_roll_seconds(job) -
                                  double{max_frame_duration} / 48000)),
        selections_("--select", job.selections, true),
        adjusted_("--adjust", job.adjusted, false) {
    if (job.assets) external_.emplace(*job.assets, log);
    for (unsigned i = 0; i < job.threads; ++i) {
      Worker& worker = workers_.emplace_back(room_, settings_);
      for (std::size_t k = 0; k < (job.threads == 1 ? 1 : frames_in_a_turn); ++k)
        worker.pieces.emplace_back(room_).mix.wants_fine = job.format == SampleFormat::s32;
      worker.mixer.listener.set_dialog_gain(job.dialog_gain);
      worker.mixer.listener.set_drc_profile(job.drc_profile);
      worker.mixer.listener.target_loudness = job.target_loudness;
    }
  }

  void run(const MeasureLoudness& measure) {
    measure_ = measure;
    in_turns(
        job_.threads, [this](unsigned i) { return take(workers_[i]); },
        [this](unsigned i) { work(workers_[i]); }, [this](unsigned i) { deliver(workers_[i]); });
    for (const EntityFinder* finder : {&selections_, &adjusted_}) {
      // Part of a programme may well lack what the whole has.
      if (const auto missing = finder->describe_missing()) {
        job_.range.is_everything() ? refuse(file_.name(), *missing)
                                   : log_.warn(file_.name() + ": " + *missing);
      }
    }
  }

 private:
  struct LastSlice {
    List<Entity> entities;
    List<Extension> extensions;
  };

  /// A frame or part of a gap, with all that it takes to mix it.
  struct Piece {
    explicit Piece(const Room& room) : mix(room.routing.lane_count(), false) {}

    std::vector<char> input;  ///< The frame is read into this, so its audio need not be copied.
    std::unique_ptr<Arena> arena = std::make_unique<Arena>();
    Frame frame;                            ///< For a gap, one with no slices.
    std::optional<LastSlice> slice_before;  ///< Unless the mixer has just played it.
    std::vector<std::uint32_t> selected;
    std::vector<EntityFinder::Match> adjusted;
    std::uint64_t time = 0;
    bool starts_program = false;
    Mix mix;
  };

  struct Worker {
    Worker(const Room& room, const RenderSettings& settings) : mixer(room, settings) {}

    Mixer mixer;
    std::deque<Piece> pieces;
    std::size_t taken = 0;
  };

  /// Each turn of a thread starts by panning the slice before it again, so a turn is not short.
  static constexpr std::size_t frames_in_a_turn = 4;

  void note_sample_rate(std::uint32_t rate) {
    if (sample_rate_ == 0)
      output_.open(sample_rate_ = rate, output_stage_.channel_count(), room_.layout.name);
    if (rate == sample_rate_ || playback_.time() >= output_.range().end) return;
    refuse(file_.name(),
           fmt::format("at {:.6f} s the sample rate changes from {} Hz to {} Hz, and a WAV file "
                       "has one rate; split the stream there",
                       static_cast<double>(playback_.time()) / sample_rate_, sample_rate_, rate));
  }

  /// The next frame, or the next piece of a gap; false at the end.
  bool read(Frame& frame) {
    constexpr std::uint64_t gap_block = 8192;
    while (gap_left_ == 0) {
      if (sample_rate_ != 0 && time_ >= output_.range().end) return false;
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
    frame = {.sample_rate = sample_rate_,
             .duration = static_cast<std::uint16_t>(std::min(gap_left_, gap_block))};
    gap_left_ -= frame.duration;
    return time_ < output_.range().end;
  }

  bool take(Worker& worker) {
    const std::size_t most = worker.pieces.size();
    for (worker.taken = 0; worker.taken < most; ++worker.taken) {
      const bool ends_turn = most != 1 && worker.taken + 1 == most;
      if (!take(worker.pieces[worker.taken], ends_turn)) break;
    }
    return worker.taken != 0;
  }

  /// `ends_turn` says that another thread may get the next piece.
  bool take(Piece& piece, bool ends_turn) {
    playback_.read_into(piece.input);
    for (Frame frame; read(frame);) {
      piece.starts_program = !frame.slices.empty() && program_starts_.at(frame);
      if (piece.starts_program) {
        selections_.forget_matches();
        adjusted_.forget_matches();
      }
      selections_.search(frame);
      adjusted_.search(frame);
      if (!frame.slices.empty()) check_drc_profile(frame);
      if (!continuity_.continues_with(frame)) last_slice_ = LastSlice{};
      piece.time = std::exchange(time_, time_ + frame.duration);
      const bool is_heard =
          time_ + static_cast<std::uint64_t>(pre_roll_seconds(job_) * sample_rate_) >
          output_.range().begin;
      if (frame.slices.empty() && frame.duration == 0) continue;

      // The piece takes the memory that holds the last slice, and gives its own for the next.
      std::swap(piece.arena, last_slice_arena_);
      last_slice_arena_->reset();
      piece.slice_before = std::exchange(last_slice_, std::nullopt);
      if (!is_heard || ends_turn) {
        const List<Entity> last =
            frame.slices.empty() ? List<Entity>{} : frame.slices[frame.slices.size() - 1].entities;
        last_slice_ = {deep_copy(last, *last_slice_arena_),
                       deep_copy(frame.extensions, *last_slice_arena_)};
      }
      if (!is_heard) continue;
      piece.frame = workers_.size() == 1
                        ? frame
                        : deep_copy(frame, *piece.arena, std::as_bytes(std::span(piece.input)));
      note_choices(piece);
      return true;
    }
    return false;
  }

  void note_choices(Piece& piece) const {
    piece.selected.clear();
    for (std::size_t request = 0; request < job_.selections.size(); ++request) {
      for (const EntityFinder::Match& match : selections_.matches()) {
        if (match.request == request) piece.selected.push_back(match.id);
      }
    }
    piece.adjusted.assign(adjusted_.matches().begin(), adjusted_.matches().end());
  }

  void check_drc_profile(const Frame& frame) {
    if (job_.drc_profile.empty() || std::exchange(has_checked_drc_, true) ||
        find_drc_curve(frame.extensions, job_.drc_profile) != nullptr)
      return;
    std::string names;
    if (const auto* program = find_extension<ProgramExtension>(frame.extensions);
        program != nullptr && program->drc) {
      for (const DrcProfile& profile : program->drc->profiles)
        names += (names.empty() ? "; it has " : ", ") + shown(last_word_of(profile.uri));
    }
    refuse(file_.name(),
           fmt::format("--drc {}: the programme has no compression curve by that name{}",
                       shown(job_.drc_profile), names));
  }

  void work(Worker& worker) const {
    Mixer& mixer = worker.mixer;
    for (std::size_t i = 0; i < worker.taken; ++i) {
      Piece& piece = worker.pieces[i];
      mixer.listener.forget_entities();
      for (const std::uint32_t id : piece.selected) mixer.listener.selection.select(id);
      for (const EntityFinder::Match& match : piece.adjusted)
        mixer.listener.adjust(match.id, job_.adjustments[match.request]);
      if (piece.slice_before)
        mixer.prime(piece.slice_before->entities, piece.slice_before->extensions);
      mixer.mix(piece.frame, piece.mix);
    }
  }

  void deliver(Worker& worker) {
    for (std::size_t i = 0; i < worker.taken; ++i) {
      Piece& piece = worker.pieces[i];
      if (job_.target_loudness && measure_ && !piece.frame.slices.empty() &&
          !declared_loudness(piece.frame.extensions, room_.layout)) {
        output_stage_.leveller.measured = measure_(piece.time);
      }
      if (piece.starts_program) output_.start_program(piece.time);
      const Bus& channels = output_stage_.process(piece.mix, piece.frame, worker.mixer.listener);
      output_.write(piece.time, channels, piece.mix.has_fine ? &piece.mix.fine : nullptr);
    }
  }

  const RenderJob& job_;
  Log& log_;
  InputFile file_;
  LoggedDiagnostics diagnostics_;
  RenderSettings settings_;
  const Room& room_;
  OutputStage output_stage_;
  RenderOutput& output_;
  Playback playback_;
  EntityFinder selections_;
  EntityFinder adjusted_;
  MeasureLoudness measure_;
  bool has_checked_drc_ = false;
  std::optional<ExternalAssets> external_;
  std::deque<Worker> workers_;
  Continuity continuity_;
  ProgramStarts program_starts_;
  std::unique_ptr<Arena> last_slice_arena_ = std::make_unique<Arena>();
  std::optional<LastSlice> last_slice_;
  std::uint32_t sample_rate_ = 0;
  std::uint64_t time_ = 0;
  std::uint64_t gap_left_ = 0;
};

}  // namespace

void render_stream(const RenderJob& job, const InputFile& file, const Room& room,
                   RenderOutput& output, Log& log, const MeasureLoudness& measure) {
  StreamRenderer(job, file, room, output, log).run(measure);
}

}  // namespace mda
