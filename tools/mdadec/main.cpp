#include <algorithm>

#include "common/command_line.hpp"
#include "common/threads.hpp"
#include "formats/metadata/vocabulary.hpp"
#include "formats/registry.hpp"
#include "mda/files.hpp"
#include "model/channels.hpp"
#include "osc/out/send.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

struct DecodeJob {
  ReadSettings read;
  std::string output;
  WriteSettings write{.format = "wav"};
  osc::SendSettings send;
};

void list_layouts() {
  OutputFile out({"-"});
  for (const StandardLayout& layout : standard_layouts()) {
    std::string line = fmt::format("{:<8}", layout.name);
    for (const Channel* channel : layout.channels()) {
      line.append(" ").append(layout.wav_mask != 0 ? word_for(channel->uri, channel_words())
                                                   : channel->name);
    }
    out.write(line + "\n");
  }
  out.write(
      "ambix1   ACN0 to ACN3, in SN3D; and so on up to ambix7\nbinaural L R, for headphones\n");
  out.commit();
}

/// "ID:azimuth=+10,gain=-3"
void add_adjustment(const std::string& text, PlaybackSettings& playback) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || colon == 0 || colon + 1 == text.size())
    bad_usage(shown(text) + " is not like 12:azimuth=+10,gain=-3");
  Adjustment by;
  constexpr std::string_view names[] = {"azimuth", "elevation", "aperture", "divergence", "gain"};
  float* const values[] = {&by.azimuth.value, &by.elevation.value, &by.aperture.value,
                           &by.divergence.value, &by.gain.value};
  for (const std::string_view item : split(std::string_view(text).substr(colon + 1), ",")) {
    const std::string name = lowered(trimmed(item.substr(0, item.find('='))));
    const auto* known = std::find(std::begin(names), std::end(names), name);
    if (known == std::end(names))
      bad_usage(shown(name) + " cannot be adjusted" + suggestion(name, names));
    *values[known - names] = static_cast<float>(
        number_argument(std::string(item.substr(item.find('=') + 1)), -360, 360));
  }
  playback.adjustments.push_back({text.substr(0, colon), by});
}

/// Nothing for the word "stream", which asks for the stream's own value.
std::optional<float> level_argument(const std::string& text, double min, double max) {
  if (equal_ignoring_case(text, "stream")) return std::nullopt;
  if (!parse_number(text)) {
    bad_usage(
        fmt::format("{} is not a number from {} to {}, or the word stream", shown(text), min, max));
  }
  return static_cast<float>(number_argument(text, min, max));
}

void add_listening_options(CommandLine& line, PlaybackSettings& playback) {
  line.heading("The listener's choices");
  line.repeatable("--select", "ID|NAME",
                  "Play this member of a switch, such as a language. Repeatable.",
                  [&playback](const std::string& word) { playback.selections.push_back(word); });
  line.option(
      "--dialog-gain", "DB|stream",
      "Raise or lower the dialogue by so many decibels, or by the stream's own dialogue gain.",
      [&playback](const std::string& text) {
        const std::optional<float> gain = level_argument(text, -100, 40);
        playback.dialog_gain.value = gain.value_or(0);
        playback.uses_stream_dialog_gain = !gain;
      });
  line.option("--target-loudness", "LUFS|stream",
              "Play at this loudness, such as -23, or at the stream's own target.",
              [&playback](const std::string& text) {
                playback.target_loudness = level_argument(text, -70, 0);
                playback.uses_stream_target_loudness = !playback.target_loudness;
              });
  line.option("--drc", "PROFILE",
              "Apply one of the programme's compression curves. mdadump lists them.",
              [&playback](const std::string& name) { playback.drc_profile = name; });
  line.repeatable(
      "--adjust", "ID:KEY=N,...",
      "Move an interactive object, by id or name, as in 12:azimuth=+10,gain=-3. Repeatable.",
      [&playback](const std::string& text) { add_adjustment(text, playback); });
}

void add_render_options(CommandLine& line, PlaybackSettings& playback, bool& wants_layouts) {
  line.heading("Rendering to loudspeakers or headphones");
  line.option("--layout", "NAME|FILE",
              "The loudspeakers: a name (default stereo), binaural for headphones, a .cfg file, or "
              "SpatDIF sinks.",
              [&playback](const std::string& name) { playback.layout = name; });
  line.flag("--list-layouts", wants_layouts, "List the built-in layouts and their channels.");
  line.option("--speakers", "FILE",
              "A YAML file that says where the layout's loudspeakers really are.",
              [&playback](const std::string& path) { playback.speakers_file = path; });
  line.option("--sofa", "FILE", "The head responses for --layout binaural.",
              [&playback](const std::string& path) { playback.sofa_file = path; });
  line.choice<SampleFormat>("--format",
                            {{"s16", SampleFormat::s16},
                             {"s24", SampleFormat::s24},
                             {"s32", SampleFormat::s32},
                             {"f32", SampleFormat::f32}},
                            playback.samples, "The samples of the output (default s24).");
  line.choice<bool>("--smoothing", {{"on", true}, {"off", false}}, playback.smoothing,
                    "Ramp gains across each slice (default on).");
  line.choice<RendererKind>(
      "--renderer", {{"vbap", RendererKind::vbap}, {"ear", RendererKind::ear}}, playback.renderer,
      "MDA's renderer or the EBU's. By default vbap for MDA and ear for ADM.");
}

void add_conversion_options(CommandLine& line, DecodeJob& job) {
  line.heading("Converting");
  std::vector<std::pair<std::string_view, std::string_view>> formats;
  for (const std::string_view name : output_format_names()) formats.emplace_back(name, name);
  line.choice("--to", formats, job.write.format,
              "Write this format, and do not render. A scene is a folder. SpatDIF is a folder, or "
              "an .xml, .yaml, .json or .osc file. IAB is bare frames: iab for IMF, and iab-cinema "
              "for cinema.");
}

void add_input_options(CommandLine& line, DecodeJob& job) {
  line.heading("Choosing what to read");
  line.option("--programme", "ID|NAME", "The programme of an ADM file. By default the lowest ID.",
              [&job](const std::string& word) { job.read.programme = word; });
  line.time_options(job.read.frame_rate,
                    "Frames a second, for timecode and for --to. By default those of the input.");
  line.option("--assets", "DIR",
              "The folder that holds audio which the stream names but does not carry.",
              [&job](const std::string& path) { job.read.assets = path; });
}

void add_osc_options(CommandLine& line, osc::SendSettings& send) {
  line.heading("Playing to an outside renderer");
  line.option("--osc", "[HOST:]PORT",
              "Send the metadata there over UDP in real time, and write the objects as tracks. A "
              "bare port is on this computer.",
              [&send](const std::string& text) {
                send.receiver = osc::endpoint_called(text);
                if (send.receiver.port() == 0) bad_usage("nothing can be sent to port 0");
              });
  line.choice<osc::Vocabulary>(
      "--osc-vocabulary", {{"adm", osc::Vocabulary::adm}, {"spatdif", osc::Vocabulary::spatdif}},
      send.vocabulary, "The messages of --osc: ADM-OSC (the default) or SpatDIF.");
  line.option("--osc-tracks", "N", "The tracks of --osc. By default one for each object.",
              [&send](const std::string& text) {
                send.tracks = whole_argument(text, 1, osc::most_tracks);
              });
}

/// The name does not choose the format, and whoever thinks so would take a render for a conversion.
void warn_of_misleading_name(const std::string& output, Console& console) {
  if (!has_suffix(output, {".mda", ".adm", ".iab", ".mxf", ".xml", ".yaml", ".yml", ".json", ".osc",
                           ".spatdif"}))
    return;
  console.take(
      {Severity::warning,
       printable(output) + ": this will be plain WAV, whatever its name; to convert, add --to"});
}

std::string send_over_osc(const CommandLine& line, const DecodeJob& job, Console& console) {
  line.forbid_together("--osc",
                       {"--to", "--layout", "--renderer", "--speakers", "--smoothing", "--sofa",
                        "--dialog-gain", "--target-loudness", "--drc", "--adjust"});
  osc::SendSettings send = job.send;
  send.output = {job.output, job.write.may_replace};
  send.selections = job.write.playback.selections;
  if (line.has("--format")) send.samples = job.write.playback.samples;
  send.announce = [&console](const std::string& text) { console.finish(text); };
  Input input(line.inputs(), job.read);
  input.set_range(line.range_at([&input] { return input.video_rate(); }));
  return osc::send_program(input, send);
}

}  // namespace
}  // namespace mda

int main(int argc, char** argv) {
  using namespace mda;
  CommandLine line(
      {"mdadec",
       "Renders MDA, ADM, IAB or any other input of mdaenc to a WAV file, or converts it.",
       "INPUT -o OUT.wav [OPTION]...",
       {{"show.mda -o show.wav", "Render to stereo."},
        {"show.mda -o show.wav --layout 7.1.4 --select French",
         "Render to 7.1.4, with another language."},
        {"show.mda -o - --layout binaural | ffplay -", "Listen on headphones."},
        {"show.mda --to adm -o master.wav", "Convert to an ADM master."},
        {"show.mda --osc 4001 -o tracks.wav", "Play to an outside renderer, over ADM-OSC."},
        {"show.mda --to scene -o show",
         "Take the programme apart, into audio files and a scene."}}});
  DecodeJob job;
  bool wants_layouts = false;
  line.output(job.output, job.write.may_replace, "The WAV file to write, or the result of --to.");
  add_threads_option(line, job.write.threads);
  add_render_options(line, job.write.playback, wants_layouts);
  add_listening_options(line, job.write.playback);
  add_conversion_options(line, job);
  add_input_options(line, job);
  add_osc_options(line, job.send);
  return line.run(argc, argv, [&](Console& console) {
    if (wants_layouts) {
      list_layouts();
      return 0;
    }
    if (line.inputs().size() > 1) bad_usage("only one input can be given; join streams with cat");
    const std::string& input = line.inputs()[0];
    if (job.output.empty()) bad_usage("no output was named; add -o OUT.wav");
    line.forbid_together(
        "--to", {"--layout", "--renderer", "--speakers", "--format", "--smoothing", "--sofa",
                 "--dialog-gain", "--target-loudness", "--drc", "--adjust"});
    if (line.has("--to") && !output_format_called(job.write.format).lacks_switches)
      line.forbid_together("--to", {"--select"});
    line.needs("--osc-vocabulary", "--osc");
    line.needs("--osc-tracks", "--osc");
    job.read.notes = job.write.notes = &console;
    if (!line.has("--to")) warn_of_misleading_name(job.output, console);
    if (line.has("--osc")) {
      console.finish(send_over_osc(line, job, console));
      return 0;
    }
    FileReader reader(input, job.read);
    reader.set_range(line.range_in(reader, line.has("--to")
                                               ? output_format_called(job.write.format).usual_rate
                                               : FrameRate{}));
    FileWriter writer(job.output, job.write);
    writer.write(reader);
    console.finish(writer.finish());
    return 0;
  });
}
