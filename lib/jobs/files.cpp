// FileReader and FileWriter, which wire an input through the filters to an output.
#include "mda/files.hpp"

#include <filesystem>

#include "flow/padding.hpp"
#include "formats/input.hpp"
#include "formats/mda/frame_watch.hpp"
#include "model/complexity.hpp"
#include "processing/loudness/declared_loudness.hpp"
#include "processing/playback/wav_render.hpp"
#include "processing/profiles/complexity.hpp"
#include "processing/profiles/profile_fitter.hpp"

namespace mda {

class FileReader::State : public Input {
 public:
  using Input::Input;
};

FileReader::FileReader(const std::string& path, const ReadSettings& settings)
    : FileReader(std::vector{path}, settings) {}
FileReader::FileReader(const std::vector<std::string>& paths, const ReadSettings& settings)
    : state_(std::make_unique<State>(paths, settings)) {}
FileReader::FileReader(FileReader&&) noexcept = default;
FileReader& FileReader::operator=(FileReader&&) noexcept = default;
FileReader::~FileReader() = default;

FileReader::State& FileReader::state() const {
  if (state_ == nullptr) bad_usage("this FileReader has been moved from");
  return *state_;
}

std::string_view FileReader::format() const {
  return state().format().name;
}

std::optional<FrameRate> FileReader::video_rate() const {
  return state().video_rate();
}

void FileReader::set_range(const TimeRange& range) {
  state().set_range(range);
}

void FileReader::read(FrameConsumer& consumer) {
  state().is_for_export = false;
  state().open(Input::Values::as_stored)->play(consumer, {state().log});
}

class FileWriter::State {
 public:
  State(const std::string& path, const WriteSettings& settings)
      : settings_(settings), output_{path, settings.may_replace}, log_(settings.notes) {
    constexpr unsigned most_threads = 256;
    if (path.empty()) bad_usage("no output was named");
    if (settings.threads == 0 || settings.threads > most_threads)
      bad_usage("the number of threads must be from 1 to 256");
    if (settings.format != "wav") format_ = &output_format_called(settings.format);
    if (format_ == nullptr && needs_whole_input())
      bad_usage("a profile, loudness and a report do not apply to a render");
  }

  void write(Input& input) {
    if (writer_ != nullptr) bad_usage("a FileWriter takes one input, or else frames of your own");
    FilesRead::add_all(input.files_read);
    if (!settings_.frame_rate) settings_.frame_rate = input.settings.frame_rate;
    const WriteRequest request{output_,
                               settings_,
                               input.name(),
                               log_,
                               [&input] { return input.video_rate(); },
                               input.settings.range.start};
    if (format_ == nullptr) {
      writer_ = render_input(input, request);
      return;
    }
    open_report();
    input.threads = settings_.threads;
    writer_ = format_->make_writer(request);
    const SourcePointer source = processed(input);
    if (source->can_play_twice()) writer_->look_ahead(*source);
    source->play(*writer_, {input.log});
    if (report_) report_->write(conversion_as_json(input.conversion, input.file().path()));
  }

  FrameConsumer& for_own_frames() {
    if (marker_) return *marker_;
    if (writer_ != nullptr) bad_usage("a FileWriter takes one input, or else frames of your own");
    if (needs_whole_input()) bad_usage("a profile, loudness and a report need FileWriter::write()");
    const std::string name = printable(output_.path);
    const WriteRequest request{output_, settings_, name, log_};
    writer_ = format_ != nullptr ? format_->make_writer(request) : wav_writer(request);
    if (settings_.format == "mda") return marker_.emplace(*writer_);
    return marker_.emplace(static_cast<FrameConsumer&>(watch_.emplace(*writer_, name, log_)));
  }

  std::string finish() {
    if (writer_ == nullptr) bad_usage(printable(output_.path) + ": nothing was written");
    if (settings_.report_file) FilesRead::refuse_as_output(*settings_.report_file);
    std::string summary = writer_->finish();
    if (report_) report_->commit();
    return summary;
  }

  FilesRead files_read;

 private:
  [[nodiscard]] bool needs_whole_input() const {
    return object_limit(settings_.profile) || settings_.measures_loudness || settings_.report_file;
  }

  void open_report() {
    if (!settings_.report_file) return;
    const auto normal = [](const std::string& name) {
      std::error_code ignored;
      return std::filesystem::absolute(name, ignored).lexically_normal();
    };
    if (normal(*settings_.report_file) == normal(output_.path))
      bad_usage("--report and -o name the same file");
    report_.emplace(OutputName{*settings_.report_file, output_.may_replace});
  }

  /// The filters between an input and an output other than a render, in their order.
  SourcePointer processed(Input& input) {
    const bool is_stream = format_->name == "mda";
    const std::optional<std::size_t> limit = object_limit(settings_.profile);
    const std::string& name = input.name();

    input.is_for_export = !is_stream;
    const Input::Values values = is_stream ? Input::Values::as_given : Input::Values::as_stored;
    SourcePointer source = format_->lacks_switches
                               ? input.open(values, settings_.playback.selections)
                               : input.open(values);
    if ((limit || settings_.measures_loudness) && !source->can_play_twice()) {
      bad_usage(fmt::format(
          "{}: {} reads its input twice, which a pipe cannot do; save it to a file first", name,
          limit ? "--profile" : "--loudness"));
    }
    if (is_stream) source = with_lost_ends_filled(std::move(source));
    if (limit && !input.settings.matches.empty())
      log_.note(name + ": whatever --profile puts in a bed is matched only on the bed's layout");
    if (limit) source = fitted(std::move(source), *limit, name, log_);
    if (settings_.measures_loudness) {
      source = with_measured_loudness(std::move(source), settings_.loudness_layouts, name, log_,
                                      settings_.threads);
    } else if (!input.settings.range.is_everything()) {
      source = with_loudness_doubted(std::move(source), name);
    }
    if (is_stream && (input.is_newly_framed() || limit || settings_.measures_loudness))
      source = with_declared_complexity(std::move(source), log_);
    return source;
  }

  WriteSettings settings_;
  OutputName output_;
  Log log_;
  const Format* format_ = nullptr;  ///< Null for a render.
  std::optional<OutputFile> report_;
  std::unique_ptr<Writer> writer_;
  std::optional<FrameWatch> watch_;
  std::optional<ProgramMarker> marker_;
};

FileWriter::FileWriter(const std::string& path, const WriteSettings& settings)
    : state_(std::make_unique<State>(path, settings)) {}
FileWriter::FileWriter(FileWriter&&) noexcept = default;
FileWriter& FileWriter::operator=(FileWriter&&) noexcept = default;
FileWriter::~FileWriter() = default;

/// After a failure the output is incomplete, so it is dropped there and then.
template <class Call>
void FileWriter::guarded(const Call& call) {
  if (state_ == nullptr) bad_usage("this FileWriter has finished, failed or been moved from");
  try {
    const FilesRead::Scope scope(state_->files_read);
    call(*state_);
  } catch (...) {
    state_.reset();
    throw;
  }
}

void FileWriter::write(FileReader& input) {
  guarded([&](State& state) { state.write(input.state()); });
}
void FileWriter::frame(const Frame& frame) {
  guarded([&](State& state) { state.for_own_frames().frame(frame); });
}
void FileWriter::gap(std::uint64_t samples) {
  guarded([&](State& state) { state.for_own_frames().gap(samples); });
}
void FileWriter::packet(const UnknownPacket& packet) {
  guarded([&](State& state) { state.for_own_frames().packet(packet); });
}

std::string FileWriter::finish() {
  std::string summary;
  guarded([&](State& state) { summary = state.finish(); });
  state_.reset();
  return summary;
}

}  // namespace mda
