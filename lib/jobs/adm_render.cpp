#include "jobs/adm_render.hpp"

#include "formats/adm/ear_renderer.hpp"
#include "formats/adm/exporter.hpp"
#include "formats/adm/master.hpp"
#include "formats/adm/scratch_path.hpp"
#include "formats/adm/speakers_screen.hpp"
#include "formats/adm/track_reader.hpp"
#include "formats/rooms/rooms.hpp"
#include "formats/stream/stream_reader.hpp"
#include "formats/text/words.hpp"
#include "jobs/encode.hpp"
#include "jobs/excerpt_exporter.hpp"
#include "jobs/rendered_wav.hpp"
#include "render/layouts.hpp"

namespace mda {
namespace {

/// What the job asks for that only the MDA renderer does; empty if there is nothing.
std::string beyond_the_ear(const RenderJob& job) {
  if (layout_called(job.layout) == nullptr) return "--layout " + printable(job.layout);
  if (!job.smoothing) return "--smoothing off";
  if (job.assets) return "--assets";
  if (job.sofa) return "--sofa";
  if (job.dialog_gain != Decibels{}) return "--dialog-gain";
  if (job.target_loudness) return "--target-loudness";
  if (!job.drc_profile.empty()) return "--drc";
  if (!job.adjusted.empty()) return "--adjust";
  return {};
}

adm::Choices choices_of(const RenderJob& job) {
  return {.programme = job.programme, .selections = job.selections};
}

/// Puts the input's name in messages about a temporary file that stands for it.
class StandInLog : public Log {
 public:
  StandInLog(Log& log, std::string folder, std::string name)
      : log_(log), folder_(std::move(folder)), name_(std::move(name)) {}

  template <class Work>
  auto run(const Work& work) {
    try {
      return work();
    } catch (const Error& error) {
      throw Error(error.kind(), renamed(error.what()));
    }
  }

  void write(Severity severity, const std::string& key, const std::string& message) override {
    log_.write(severity, key, renamed(message));
  }
  void count_warning() override { log_.count_warning(); }
  void progress(double fraction) override { log_.progress(fraction); }
  void approve() override { log_.approve(); }

 private:
  [[nodiscard]] std::string renamed(std::string message) const {
    if (message.starts_with(folder_))
      message.replace(0, message.find_first_of(": ", folder_.size()), name_);
    return message;
  }

  Log& log_;
  std::string folder_;
  std::string name_;
};

std::string render_master(const RenderJob& job, const InputFile& file, RenderedWav& wav, Log& log) {
  Layout layout = built_in_layout(job.layout).value_or(Layout{});
  adm::EarSettings settings;
  if (job.speakers) {
    const InputFile speakers(*job.speakers);
    speakers.spool();
    layout = adapted_to_room(layout, speakers);
    settings.screen = adm::screen_of_room(speakers);
  }
  const adm::Master master = adm::read_master(file);
  const AudioFormat& format = master.required_audio();
  ConversionReport report;
  const adm::Contents contents = adm::select_contents(*master.document, choices_of(job), report);
  adm::expect_something(*master.document, contents);
  std::optional<adm::EarRenderer> renderer;
  try {
    renderer.emplace(*master.document, contents, format.sample_rate, layout, settings, report);
  } catch (const std::invalid_argument& error) {
    refuse(job.speakers ? printable(*job.speakers) : layout.name, error.what());
  }
  report.write_to(log, file.name());

  const std::size_t channels = channel_count(layout);
  wav.open(format.sample_rate, channels, layout.name);
  // The block that holds the end is mixed whole, and so is rounded as in a whole render.
  const std::uint64_t length = format.length.value_or(0);
  const Interval range{
      wav.range().begin,
      std::min(std::min(wav.range().end, length) + adm::DiffuseFilter::max_block, length)};
  adm::TrackReader tracks(file, log);
  Bus outputs(channels, false);
  const auto write = [&](std::uint64_t time, Mix& mix) {
    outputs.start(mix.direct.samples());
    std::size_t lane = 0;
    for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
      if (!loudspeaker.channel) continue;
      float* out = outputs.lane(*loudspeaker.channel).data();
      for (const float sample : mix.direct.lane(lane++)) *out++ += loudspeaker.gain * sample;
    }
    wav.write(time, outputs, nullptr);
    log.progress(static_cast<double>(time) / static_cast<double>(range.end));
  };
  if (range.begin < range.end)
    renderer->render(
        range, [&tracks](std::uint64_t time, Bus& bus) { tracks.read(time, bus); }, write);
  return wav.finish(file.name());
}

std::string render_stream_with_ear(const RenderJob& job, const InputFile& file, Log& log) {
  RenderJob part = job;
  RenderedWav wav(part, log);
  const adm::ScratchPath scratch;
  adm::ObjectIds ids;
  ExcerptExporter excerpt(job.range, [&] {
    return adm::master_exporter({scratch.get("adm")}, file.name(), log, &ids);
  });
  read_stream(file)->play(excerpt, Audio::wanted, log);
  part.range = excerpt.finish(file.name());
  for (std::string& word : part.selections) {
    const std::uint64_t id = parse_unsigned(word).value_or(UINT64_MAX);
    const auto found = id <= UINT32_MAX ? ids.find(static_cast<std::uint32_t>(id)) : ids.end();
    if (found != ids.end()) word = found->second;
  }
  StandInLog renamed(log, scratch.get(""), file.name());
  return renamed.run(
      [&] { return render_master(part, InputFile(scratch.get("adm")), wav, renamed); });
}

}  // namespace

std::optional<std::string> render_with_ear(const RenderJob& job, const InputFile& file, Log& log) {
  const std::string beyond = beyond_the_ear(job);
  if (job.renderer == RendererKind::ear && !beyond.empty())
    bad_usage(fmt::format("--renderer ear does not work with {}", beyond));
  if (!adm::is_adm(file)) {
    if (job.programme) bad_usage(file.name() + ": --programme applies only to ADM");
    if (job.renderer != RendererKind::ear) return std::nullopt;
    return render_stream_with_ear(job, file, log);
  }
  if (job.renderer == RendererKind::vbap || !beyond.empty()) return std::nullopt;
  RenderedWav wav(job, log);
  return render_master(job, file, wav, log);
}

void with_input_as_stream(const RenderJob& job, const InputFile& file, Log& log,
                          const StreamWork& work) {
  if (!adm::is_adm(file)) return work(job, file, log);
  if (!job.renderer) {
    log.note(fmt::format("{}: the EAR does not work with {}, so the MDA renderer is used",
                         file.name(), beyond_the_ear(job)));
  }
  const adm::ScratchPath scratch;
  EncodeJob encode{.inputs = {file.path()}, .output = {scratch.get("mda")}};
  encode.adm.choices = choices_of(job);
  std::error_code ignored;
  if (file.path() == "-" || !std::filesystem::is_regular_file(file.path(), ignored)) {
    OutputFile copy({encode.inputs[0] = scratch.get("adm")});
    adm::copy_contents(file, copy);
    copy.commit();
  }
  RenderJob stream = job;
  stream.selections.clear();  // The conversion makes them the defaults.
  StandInLog renamed(log, scratch.get(""), file.name());
  renamed.run([&] {
    run(encode, renamed);
    work(stream, InputFile(encode.output.path), renamed);
  });
}

}  // namespace mda
