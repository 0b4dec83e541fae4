#include "common/command_line.hpp"
#include "common/threads.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "mda/files.hpp"
#include "osc/in/live_job.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

struct EncodeJob {
  ReadSettings read;
  std::string output;
  WriteSettings write;
  osc::Ports ports;
};

void add_output_options(CommandLine& line, EncodeJob& job) {
  line.output(job.output, job.write.may_replace, "The MDA stream to write.");
  line.choice<Encoding>("--pcm", {{"24", Encoding::pcm24}, {"32", Encoding::pcm32}},
                        job.read.encoding,
                        "Bits in a sample. By default 24, or 32 if an input has more than 24.");
  line.option(
      "--program-uri", "URI",
      "The programme's URI, which makes the output reproducible. By default a fresh urn:uuid.",
      [&job](const std::string& uri) { job.write.program_uri = uri; });
  line.flag("--verify", job.write.verify, "Decode each frame as it is written, and compare.");
  add_threads_option(line, job.write.threads);
}

void add_audio_options(CommandLine& line, EncodeJob& job) {
  line.heading("Saying what the audio is");
  line.option(
      "--layout", "NAME",
      "The layout of multichannel audio, such as 5.1 or 7.1.2, or its channels, as in "
      "L,C,R. By default it comes from track names, the channel mask or the names of mono files.",
      [&job](const std::string& name) { job.read.layout = name; });
  line.choice<std::string_view>("--hoa", {{"ambix", uri::sn3d}, {"fuma", uri::fuma}},
                                job.read.hoa_normalization,
                                "The audio is Ambisonics in this convention.");
  line.repeatable("--media", "NAME=FILE", "The audio of a SpatDIF source. Repeatable.",
                  [&job](const std::string& text) { spatdif::supply_media(job.read.media, text); });
}

void add_time_options(CommandLine& line, EncodeJob& job) {
  line.heading("Framing and cutting");
  line.time_options(job.read.frame_rate,
                    "Frames a second, to line up with video, such as 24, 25 or 29.97. By default "
                    "those of the input, or else 25.");
  line.option("--frame-size", "N", "Samples in a frame, in place of --frame-rate.",
              [&job](const std::string& text) {
                job.read.frame_size =
                    static_cast<std::uint16_t>(whole_argument(text, 1, UINT16_MAX));
              });
  line.option("--slice-size", "N",
              "The most samples in a slice while something moves (default 240, or 480 with --osc).",
              [&job](const std::string& text) {
                job.read.slice_size =
                    static_cast<std::uint16_t>(whole_argument(text, 1, UINT16_MAX));
              });
}

void add_broadcast_options(CommandLine& line, EncodeJob& job) {
  line.heading("Preparing for broadcast");
  line.flag("--loudness", job.write.measures_loudness, "Measure the loudness, and store it.");
  line.option("--loudness-layouts", "A,B", "The layouts to measure it on (default stereo,5.1).",
              [&job](const std::string& list) {
                for (const std::string_view name : split(list, ","))
                  job.write.loudness_layouts.emplace_back(name);
              });
  line.choice<Profile>(
      "--profile",
      {{"baseline", Profile::baseline}, {"main", Profile::main}, {"high", Profile::high}},
      job.write.profile,
      "Fit the programme into 4, 16 or 26 objects, by rendering the rest into a bed.");
}

void add_master_options(CommandLine& line, EncodeJob& job) {
  line.heading("Converting a master");
  line.option("--programme", "ID|NAME", "The programme of an ADM file. By default the lowest ID.",
              [&job](const std::string& word) { job.read.programme = word; });
  line.repeatable("--match", "LAYOUTS",
                  "Store the gains that an ADM or IAB input has on these layouts, as in "
                  "0+5+0,4+7+0, so that the stream plays alike there. Repeatable.",
                  [&job](const std::string& list) {
                    if (split(list, ", ").empty()) bad_usage("name a layout, such as 0+5+0");
                    for (const auto name : split(list, ", ")) job.read.matches.emplace_back(name);
                  });
  line.flag("--skip-unsupported", job.read.skips_unsupported,
            "Leave out the ADM objects that cannot be converted, such as coded audio.");
  line.option("--report", "FILE", "Write what the conversion lost, as JSON.",
              [&job](const std::string& path) { job.write.report_file = path; });
}

void add_live_options(CommandLine& line, EncodeJob& job) {
  line.heading("Encoding live");
  line.option("--osc", "[ADDRESS:]PORT",
              "Encode live, steered by ADM-OSC and SpatDIF messages to this UDP port. Channel n is "
              "object n; a scene may name and group them. Without an address, only this machine "
              "can send. OSC has no authentication.",
              [&job](const std::string& text) { job.ports.own = osc::endpoint_called(text); });
  line.option(
      "--osc-reply", "PORT",
      "The sender's port for answers to queries (default 4002). With 0, the one it sent from.",
      [&job](const std::string& text) {
        job.ports.reply = static_cast<std::uint16_t>(whole_argument(text, 0, UINT16_MAX));
      });
}

/// The name does not choose the format.
void warn_of_misleading_name(const std::string& output, Console& console) {
  if (!has_suffix(output, {".wav", ".flac", ".adm", ".iab", ".mxf"})) return;
  console.take({Severity::warning,
                printable(output) +
                    ": this will be MDA, whatever its name; mdadec writes the other formats"});
}

}  // namespace
}  // namespace mda

int main(int argc, char** argv) {
  using namespace mda;
  CommandLine line(
      {"mdaenc",
       "Encodes audio files, a scene, ADM, IAB, SpatDIF, a JSON dump or another MDA stream as MDA.",
       "INPUT... -o OUT.mda [OPTION]...",
       {{"mix_5.1.wav -o mix.mda", "Encode a WAV file as a bed."},
        {"scene.yaml -o show.mda --frame-rate 29.97",
         "Encode a scene, in frames that line up with video."},
        {"master.wav -o show.mda --loudness",
         "Convert an Atmos or other ADM master, and store its loudness."},
        {"- --osc 4001 -o live.mda", "Encode WAV from a pipe, steered by OSC."},
        {"show.mda -o clip.mda --start 1:30 --duration 20", "Cut 20 seconds out of a stream."}}});
  EncodeJob job;
  add_output_options(line, job);
  add_audio_options(line, job);
  add_master_options(line, job);
  add_time_options(line, job);
  add_broadcast_options(line, job);
  add_live_options(line, job);
  return line.run(argc, argv, [&](Console& console) {
    const std::vector<std::string>& inputs = line.inputs();
    if (job.output.empty()) bad_usage("no output was named; add -o OUT.mda");
    line.forbid_together("--frame-rate", {"--frame-size"});
    line.needs("--loudness-layouts", "--loudness");
    line.forbid_together("--layout", {"--hoa"});
    job.read.notes = job.write.notes = &console;
    line.needs("--osc-reply", "--osc");
    warn_of_misleading_name(job.output, console);
    if (line.has("--osc")) {
      line.forbid_together("--osc", {"--hoa", "--media", "--start", "--duration", "--loudness",
                                     "--profile", "--verify", "--programme", "--match",
                                     "--skip-unsupported", "--report", "--strict"});
      console.finish(osc::encode_live({inputs, job.output, job.ports, job.read, job.write}));
      return 0;
    }
    FileReader reader(inputs, job.read);
    reader.set_range(line.range_in(reader));
    FileWriter writer(job.output, job.write);
    writer.write(reader);
    console.finish(writer.finish());
    return 0;
  });
}
