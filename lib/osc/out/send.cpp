// A WAV file has a fixed number of tracks, so a file is read twice: once to count its objects, and
// once to play them. A pipe must be judged by its first frame.
#include "osc/out/send.hpp"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "osc/out/heard_entities.hpp"
#include "osc/out/pacer.hpp"
#include "osc/out/period_maker.hpp"

namespace mda::osc {
namespace {

constexpr std::size_t unshared_tracks = 128;  // As in an ADM master.
constexpr std::size_t spare_tracks_of_pipe = 16;

class TrackSurvey : public TrackFollower {
 public:
  TrackSurvey(const std::string& name, Vocabulary vocabulary, TrackLimits limits, Log& log)
      : TrackFollower(name, vocabulary, limits, log) {}

  [[nodiscard]] bool has_frames() const { return now() != 0; }
  [[nodiscard]] bool has_pcm32() const {
    return std::any_of(histories.begin(), histories.end(),
                       [](const EntityHistory& history) { return history.has_pcm32; });
  }

  std::vector<TrackState> first_states;  ///< By track.
  std::vector<std::string> lines;

 private:
  void start_track(std::size_t track, const TrackState& state, const std::string& line) override {
    lines.push_back(line);
    if (track < first_states.size()) return;
    first_states.push_back(state);
    first_states.back().is_present = false;
  }

  std::string write_rest() override {
    approve();
    return {};
  }
};

TrackLimits limits_for(const SendSettings& settings) {
  return {settings.tracks.value_or(unshared_tracks), settings.tracks.value_or(most_tracks)};
}

/// Objects may come later, so there are tracks to spare.
std::size_t tracks_for_pipe(const Frame& first, std::size_t objects) {
  const auto* program = find_extension<ProgramExtension>(first.extensions);
  const bool is_declared = program != nullptr && program->complexity;
  const std::size_t declared = is_declared ? program->complexity->max_objects.value_or(0) : 0;
  return std::min(std::max(declared, objects + spare_tracks_of_pipe), most_tracks);
}

/// A program at the other end of a pipe may take a while to start. If the clock ran meanwhile, the
/// messages would stay that far ahead of the sound. It is ready once it has taken the header.
void wait_for_reader_of_standard_output() {
  struct stat status{};
  if (fstat(STDOUT_FILENO, &status) != 0 || !S_ISFIFO(status.st_mode)) return;
  constexpr int most_tries = 500;
  for (int tries = 0; tries < most_tries; ++tries) {
    int unread = 0;
    if (ioctl(STDOUT_FILENO, FIONREAD, &unread) != 0 || unread == 0) return;
    throw_if_stopped();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

/// Sets up the output at the first frame, and then passes the frames on.
class ProgramSender : public FrameConsumer {
 public:
  ProgramSender(Input& input, const SendSettings& settings)
      : input_(input), settings_(settings), transmitter_(settings.receiver) {}

  /// So the user learns of the tracks and the losses, and --strict can refuse, before any message.
  void survey(FrameSource& source) {
    TrackSurvey survey(input_.name(), settings_.vocabulary, limits_for(settings_), input_.log);
    source.play(survey, {input_.log, Audio::unwanted});
    if (survey.has_frames() && survey.first_states.empty()) refuse_for_no_objects();
    survey.finish();
    states_ = std::move(survey.first_states);
    lines_ = std::move(survey.lines);
    has_pcm32_ = survey.has_pcm32();
    is_surveyed_ = true;
  }

  void start_program(std::size_t index, const Frame& first) override {
    if (index == 0) start(first);
    maker_->start_program(index, first);
  }
  void frame(const Frame& frame) override { maker_->frame(frame); }
  void gap(std::uint64_t samples) override { maker_->gap(samples); }
  void packet(const UnknownPacket& packet) override {
    if (maker_) maker_->packet(packet);
  }

  std::string finish() {
    if (!maker_) refuse(input_.name(), "there are no frames to send");
    maker_->finish();
    pacer_->finish();
    if (!has_objects_) refuse_for_no_objects();
    return fmt::format("{}; {} to {}", wav_->finish(),
                       counted(transmitter_.message_count(), "message"), settings_.receiver.name());
  }

 private:
  [[noreturn]] void refuse_for_no_objects() const {
    refuse(input_.name(), "the programme has no object with audio, and OSC carries nothing else");
  }

  void start(const Frame& first) {
    Log unheard;
    TrackSurvey opening(input_.name(), settings_.vocabulary, limits_for(settings_), unheard);
    opening.start_program(0, first);
    opening.frame(first);
    const std::size_t count = settings_.tracks.value_or(
        is_surveyed_ ? states_.size() : tracks_for_pipe(first, opening.first_states.size()));
    if (!is_surveyed_ && !settings_.tracks) {
      input_.log.note(
          fmt::format("{}: a pipe cannot be read ahead, so it gets {}; --osc-tracks sets that",
                      input_.name(), counted(count, "track")));
    }
    states_.resize(count);
    open_wav(first, count, has_pcm32_ || opening.has_pcm32());
    if (settings_.vocabulary == Vocabulary::spatdif)
      input_.log.note("SpatDIF sources go by the numbers of their tracks, so no names are sent");
    for (const std::string& line : lines_) settings_.announce(line);
    if (settings_.output.path == "-") wait_for_reader_of_standard_output();

    pacer_.emplace(transmitter_, settings_.vocabulary, *wav_, first.sample_rate, states_,
                   input_.log);
    const TrackLimits limits{is_surveyed_ ? std::min(limits_for(settings_).unshared, count) : count,
                             count};
    const auto play = [this](Period period) { pacer_->add(std::move(period)); };
    const auto announce = [this](const std::string& line) {
      has_objects_ = true;
      if (!is_surveyed_) settings_.announce(line);
    };
    maker_.emplace(input_.name(), settings_.vocabulary, limits,
                   PeriodMaker::Outputs{play, announce}, input_.log);
  }

  void open_wav(const Frame& first, std::size_t tracks, bool has_pcm32) {
    const PlaybackSettings format{
        .samples = settings_.samples.value_or(has_pcm32 ? SampleFormat::s32 : SampleFormat::s24)};
    wav_.emplace(settings_.output, Layout{.name = "tracks", .min_channels = tracks}, format,
                 input_.name(), input_.log);
    Clock clock;
    clock.set_rate(first.sample_rate);
    wav_->expect(clock, first.offset);
  }

  Input& input_;
  const SendSettings& settings_;
  Transmitter transmitter_;
  bool is_surveyed_ = false;
  bool has_pcm32_ = false;
  bool has_objects_ = false;
  std::vector<TrackState> states_;
  std::vector<std::string> lines_;
  std::optional<RenderedWav> wav_;
  std::optional<Pacer> pacer_;
  std::optional<PeriodMaker> maker_;
};

}  // namespace

std::string send_program(Input& input, const SendSettings& settings) {
  const FilesRead::Scope scope(input.files_read);
  const TimeRange& range = input.settings.range;
  // The ADM reader takes the selections for itself, and clears them.
  std::vector<std::string> selections = settings.selections;
  SourcePointer source = input.open_whole(Input::Values::as_stored, selections);
  source = reframed(std::move(source), range, {}, input.name());
  source = heard_entities(std::move(source), selections, range.is_everything(), input.name());

  ProgramSender sender(input, settings);
  if (source->can_play_twice()) sender.survey(*source);
  source->play(sender, {input.log});
  return sender.finish();
}

}  // namespace mda::osc
