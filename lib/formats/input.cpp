#include "formats/input.hpp"

#include <algorithm>
#include <filesystem>

#include "flow/timeline/slicer.hpp"
#include "flow/video_rate.hpp"
#include "flow/word_length.hpp"
#include "formats/iab/container/frame_folder.hpp"
#include "formats/mda/external_assets.hpp"
#include "formats/mda/stream_writer.hpp"

namespace mda {

Input::Input(const std::vector<std::string>& paths, ReadSettings given)
    : settings(std::move(given)), log(settings.notes) {
  if (paths.empty()) bad_usage("no input was named");
  if (std::count(paths.begin(), paths.end(), "-") > 1)
    bad_usage("standard input can be read only once");
  const FilesRead::Scope scope(files_read);
  for (const std::string& path : paths) {
    const bool is_folder = paths.size() == 1 && iab::is_frame_folder(path);
    std::error_code ignored;
    if (!is_folder && paths.size() == 1 && path != "-" &&
        std::filesystem::is_directory(path, ignored))
      refuse(printable(path), "this is a folder, not a file, and it holds no numbered IAB frames");
    files_.push_back(is_folder ? InputFile::folder(path) : InputFile(path));
  }
  for (const InputFile& each : files_) {
    format_ = &format_of(each);
    if (paths.size() > 1 && each.peek(0, 1).empty()) refuse(each.name(), "the file is empty");
    if (paths.size() > 1 && format_->name != "audio")
      bad_usage(each.name() +
                ": only audio files can be given together; combine others in a scene");
  }
  check_settings();
  set_range(settings.range);
}

void Input::check_settings() const {
  const auto require = [this](std::string_view format, bool is_asked, std::string_view rule) {
    if (is_asked && format_->name != format) bad_usage(fmt::format("{}: {}", name(), rule));
  };
  require("audio", settings.layout || settings.hoa_normalization,
          "--layout and --hoa apply only to plain audio files");
  require("adm", settings.programme.has_value(), "--programme applies only to ADM");
  require("adm", !settings.matches.empty() && format_->name != "iab",
          "--match applies only to ADM and IAB");
  require("adm", settings.skips_unsupported, "--skip-unsupported applies only to ADM");
  require("spatdif", !settings.media.empty(), "--media applies only to SpatDIF");

  if (settings.slice_size == 0) bad_usage("a slice must have at least one sample");
  if (settings.encoding == Encoding::other) bad_usage("the encoding must be PCM");
}

SourcePointer Input::slice_timeline(std::vector<std::string>& selections) {
  conversion = {};
  Timeline timeline =
      format_->read_timeline({files_, settings, selections, conversion, log},
                             {settings.encoding, settings.frame_rate, settings.range});
  for (const Note& note : timeline.notes) log.write(note);
  conversion.losses.write_to(log, name());
  if (const auto rate = framing().rate_at(timeline.pcm.sample_rate)) {
    timeline.frame_rate = rate;
    timeline.first_frame_sizes.clear();
  }
  // Reading ahead could find faults in audio that lies outside a range.
  const Slicing slicing{settings.slice_size.value_or(default_slice_size),
                        settings.range.is_everything() ? threads : 1};
  SourcePointer source = sliced(std::move(timeline), slicing);
  if (is_for_export) return source;
  return with_differences_noted(std::move(source), conversion, name());
}

SourcePointer Input::open_whole(Values values, std::vector<std::string>& selections,
                                const Layout* played_in) {
  const bool has_frames = format_->read_frames != nullptr;
  if (has_frames && settings.slice_size.value_or(default_slice_size) != default_slice_size)
    log.warn(fmt::format("{}: --slice-size does not apply to {}, which keeps its slices", name(),
                         format_->description));
  const bool is_for_stream = played_in == nullptr && !is_for_export;
  const OpenRequest request{files_, settings,  selections,   conversion,
                            log,    played_in, is_for_stream};
  SourcePointer source = has_frames ? format_->read_frames(request) : slice_timeline(selections);
  // For a render, the IAB reader rounds all that matters itself.
  const bool is_rounded =
      format_->name == "mda" || (format_->name == "iab" && played_in != nullptr);
  if (values == Values::as_stored && !is_rounded) source = as_stored(std::move(source), name());
  if (settings.assets) source = with_external_assets(std::move(source), *settings.assets);
  if (settings.encoding) source = with_encoding(std::move(source), *settings.encoding);
  return source;
}

SourcePointer Input::open(Values values) {
  std::vector<std::string> no_selections;
  return open(values, no_selections);
}

SourcePointer Input::open(Values values, std::vector<std::string>& selections) {
  // A timeline is sliced into the right frames from the start.
  return reframed(open_whole(values, selections), settings.range,
                  format_->read_frames != nullptr ? framing() : Framing{}, name());
}

std::optional<FrameRate> Input::video_rate() const {
  // Of the formats that have no frames of their own, only a scene can state a rate.
  if (format_->read_frames == nullptr && format_->name != "scene") return std::nullopt;
  constexpr std::size_t start_of_pipe = 1 << 23;
  const bool is_piped_stream = !file().size() && (format_->name == "mda" || format_->name == "iab");
  if (!is_piped_stream) file().spool();
  const std::vector<InputFile> files = {
      is_piped_stream ? InputFile(file().path(), file().peek(0, start_of_pipe)) : file()};
  std::vector<std::string> no_selections;
  Conversion unwanted;
  Log unheard;
  const OpenRequest request{files, settings, no_selections, unwanted, unheard};
  if (format_->read_frames != nullptr) return video_rate_of(*format_->read_frames(request));
  return video_rate_of(*sliced(format_->read_timeline(request, {})));
}

void Input::set_range(const TimeRange& range) {
  const auto is_time = [](double seconds) { return seconds >= 0 && seconds <= max_seconds; };
  if (!is_time(range.start) || !is_time(range.duration.value_or(0)))
    bad_usage("a range must be in seconds from 0 to a billion");
  settings.range = range;
}

bool Input::is_newly_framed() const {
  return format_->read_frames == nullptr || !settings.range.is_everything() ||
         framing().is_chosen();
}

}  // namespace mda
