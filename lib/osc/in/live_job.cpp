#include "osc/in/live_job.hpp"

#include <thread>

#include "audio/riff.hpp"
#include "flow/reframer.hpp"
#include "flow/timeline/slicer.hpp"
#include "formats/mda/stream_writer.hpp"
#include "model/cadence.hpp"
#include "osc/in/patch.hpp"
#include "osc/in/receiver.hpp"
#include "support/files_read.hpp"
#include "support/output_file.hpp"

namespace mda::osc {
namespace {

struct LiveInputs {
  InputFile audio;
  std::optional<InputFile> scene;
};

/// Other formats, and a short WAV with more after it, are read to their end before they are
/// decoded.
void check_streamed(const InputFile& pipe) {
  constexpr std::uint64_t small = 1 << 16;
  if (!is_riff_wave(pipe))
    refuse(pipe.name(), "only WAV can be encoded as it comes; with ffmpeg, use -f wav");
  const Chunk data = read_chunks(pipe).back();
  if (!data.size || *data.size > small || pipe.peek(data.begin + *data.size + small, 1).empty())
    return;
  refuse(pipe.name(), fmt::format("its header says that the audio ends after {}, but more follows; "
                                  "a streamed WAV must state no size",
                                  counted(*data.size, "byte")));
}

LiveInputs open_live_inputs(const std::vector<std::string>& paths) {
  std::optional<InputFile> audio;
  std::optional<InputFile> scene;
  for (const std::string& path : paths) {
    const InputFile file(path);
    if (file.peek(0, 1).empty()) refuse(file.name(), "it is empty");
    const bool is_audio = looks_like_audio(file);
    if (path == "-" && !is_audio)
      refuse(file.name(), "--osc needs audio here, such as a WAV stream");
    if (is_audio && !file.size()) check_streamed(file);
    std::optional<InputFile>& place = is_audio ? audio : scene;
    if (place) bad_usage("--osc takes one input of audio, and at most one scene");
    place = file;
  }
  return {audio ? *audio : open_live_inputs({"-"}).audio, scene};
}

/// Writes each frame as soon as it is complete. The encoder's calls cannot throw, so a failure
/// waits for check().
class LiveOutput : public FrameSink, public DiagnosticSink {
 public:
  LiveOutput(OutputFile& file, const std::string& input_name, Log& log)
      : file_(file), input_name_(input_name), logged_(input_name, log) {}

  void write(Bytes frame) noexcept override {
    if (failure_ || !refusal_.empty()) return;
    try {
      file_.write(frame);
      if (frames++ == 0) file_.publish();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  /// An error in the first frame is a fault of the scene, and nothing is on air yet.
  void report(const Diagnostic& diagnostic) noexcept override {
    if (frames != 0 || diagnostic.rule.severity != Severity::error)
      return logged_.report(diagnostic);
    if (refusal_.empty()) refusal_ = to_string(diagnostic);
  }

  void check() const {
    if (failure_) std::rethrow_exception(failure_);
    if (!refusal_.empty()) refuse(input_name_, refusal_);
  }

  std::uint64_t frames = 0;

 private:
  OutputFile& file_;
  std::string input_name_;
  LoggedDiagnostics logged_;
  std::exception_ptr failure_;
  std::string refusal_;
};

/// The lengths of the encoder's slices, so that audio is never waited for beyond a frame's end.
class Steps {
 public:
  explicit Steps(const LiveSettings& settings)
      : cadence_(settings.frame_rate, settings.sample_rate), count_(settings.slices_per_frame) {}

  std::size_t next() {
    if (index_ == 0) frame_ = cadence_.next();
    const std::size_t length = (index_ + 1) * frame_ / count_ - index_ * frame_ / count_;
    index_ = (index_ + 1) % count_;
    return length != 0 ? length : next();
  }

 private:
  Cadence cadence_;
  std::size_t count_;
  std::size_t frame_ = 0;
  std::size_t index_ = 0;
};

LiveSettings settings_for(const LiveJob& job, const Timeline& patch, std::string_view uri) {
  const std::uint32_t rate = patch.pcm.sample_rate;
  const FrameRate frame_rate =
      Framing{job.read.frame_rate, job.read.frame_size}.rate_at(rate).value_or(
          patch.frame_rate.value_or(FrameRate{}));
  check_frame_rate(frame_rate, rate);
  const std::uint64_t step = job.read.slice_size.value_or(rate / 100);
  const std::uint64_t frame = Cadence(frame_rate, rate).longest();
  return {.program_uri = uri,
          .channels = static_cast<std::uint16_t>(patch.takes[0].channels),
          .sample_rate = rate,
          .frame_rate = frame_rate,
          .encoding = patch.pcm.encoding,
          .first_offset = patch.first_offset,
          .slices_per_frame = static_cast<std::uint16_t>((frame + step - 1) / step)};
}

/// Returns the number of samples. A fault in the audio ends it there, with an error in the log.
std::uint64_t run(const InputFile& audio, const LiveSettings& settings, Receiver& receiver,
                  Desk& desk, LiveEncoder& encoder, const LiveOutput& output, Log& log) {
  const std::unique_ptr<AudioSource> source =
      open_audio(audio, 0, {settings.sample_rate, settings.encoding}, log);
  const std::size_t longest = Cadence(settings.frame_rate, settings.sample_rate).longest();
  std::vector<std::int32_t> samples(settings.channels * longest);
  std::vector<std::int32_t*> channels(settings.channels);
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = &samples[i * longest];
  if (audio.size()) log.note(audio.name() + ": this is a file, so it is played in real time");

  const auto start = std::chrono::steady_clock::now();
  std::uint64_t position = 0;
  // A stop makes a pipe seem to end, after what has been read from it.
  for (Steps steps(settings); !is_stopping() || !audio.size();) {
    const std::size_t wanted = steps.next();
    std::size_t count = 0;
    try {
      count = read_zeroed(*source, channels, wanted);
    } catch (const FileError& error) {
      if (position == 0) throw;
      log.write({Severity::error, error.what()});
    }
    if (count == 0) break;
    if (audio.size()) {
      std::this_thread::sleep_until(
          start +
          std::chrono::duration<double>(static_cast<double>(position) / settings.sample_rate));
    }
    receiver.with_desk([&] { desk.advance(count, std::chrono::system_clock::now(), encoder); });
    desk.absorb(channels, count);
    encoder.push(std::span<const std::int32_t* const>(channels.data(), channels.size()), count);
    output.check();
    position += count;
    if (count < wanted) break;
  }
  return position;
}

}  // namespace

std::string encode_live(const LiveJob& job) {
  Log log(job.write.notes);
  if (job.write.program_uri) check_program_uri(*job.write.program_uri);
  const UdpSocket socket = UdpSocket::listening_on(job.ports.own);
  Backlog backlog(socket);
  const Endpoint own = socket.own_endpoint();
  log.note("listening for OSC on " + own.name());
  if (!own.is_loopback())
    log.note("OSC has no authentication: whoever can reach that port can change the mix");

  FilesRead files_read;
  const FilesRead::Scope scope(files_read);
  OutputFile file({job.output, job.write.may_replace});
  file.expect_binary();
  const LiveInputs inputs = open_live_inputs(job.inputs);
  const Timeline patch = patch_channels(inputs.audio, inputs.scene, job.read);
  for (const Note& note : patch.notes) log.write(note);

  const std::string uri =
      job.write.program_uri.value_or(patch.program_uri.value_or(fresh_uuid_urn()));
  if (patch.program_uri) check_program_uri(uri);
  LiveOutput output(file, patch.name, log);
  LiveSettings settings = settings_for(job, patch, uri);
  settings.diagnostics = &output;
  LiveEncoder encoder(settings, output);
  Desk desk(patch, settings.frame_rate, log);
  if (!desk.begin(encoder)) output.check();

  std::uint64_t length = 0;
  {
    Receiver receiver(socket, job.ports.reply, desk, backlog);
    let_stop_end_input();
    length = run(inputs.audio, settings, receiver, desk, encoder, output, log);
  }
  encoder.flush();
  output.check();
  if (length == 0) refuse(inputs.audio.name(), "it ended before any audio came");
  file.commit();
  if (const std::uint32_t lost = socket.dropped(); lost != 0)
    desk.tally().add(Trouble::lost, own.name(), "packets came faster than they could be read",
                     lost);
  desk.tally().report_totals();
  return fmt::format("{}: {}, {} at {} Hz, {}, {}, {}", file.name(),
                     counted(settings.channels, "object"),
                     clock_time(static_cast<double>(length) / settings.sample_rate),
                     settings.sample_rate, counted(output.frames, "frame"),
                     counted(desk.message_count(), "OSC message"), size_in_words(file.size()));
}

}  // namespace mda::osc
