#include "common/command_line.hpp"
#include "formats/metadata/vocabulary.hpp"
#include "jobs/render.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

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
  out.commit();
}

void add_render_options(CommandLine& line, RenderJob& job) {
  line.option("--layout", "NAME|FILE", "The loudspeakers: a name (default stereo), or a .cfg file.",
              [&job](const std::string& name) { job.layout = name; });
  line.option("--speakers", "FILE",
              "A YAML file that says where the layout's loudspeakers really are.",
              [&job](const std::string& path) { job.speakers = path; });
  line.choice<SampleFormat>("--format",
                            {{"s16", SampleFormat::s16},
                             {"s24", SampleFormat::s24},
                             {"s32", SampleFormat::s32},
                             {"f32", SampleFormat::f32}},
                            job.format, "The samples of the output (default s24).");
  line.choice<bool>("--smoothing", {{"on", true}, {"off", false}}, job.smoothing,
                    "Ramp gains across each slice (default on).");
  line.repeatable("--select", "ID|NAME", "Play this member of a switch. Repeatable.",
                  [&job](const std::string& word) { job.selections.push_back(word); });
  line.time_range(job.range);
  line.option("--threads", "N", "Render on N threads (default 1). The output is the same.",
              [&job](const std::string& text) { job.threads = whole_argument(text, 1, 256); });
  line.option("--assets", "DIR",
              "The folder that holds audio which the stream names but does not carry.",
              [&job](const std::string& path) { job.assets = path; });
}

}  // namespace
}  // namespace mda

int main(int argc, char** argv) {
  using namespace mda;
  CommandLine line({"mdadec",
                    "Renders an MDA stream to loudspeakers as a WAV file, or converts it.",
                    "INPUT -o OUT.wav [OPTION]...",
                    {{"show.mda -o show.wav", "Render to stereo."},
                     {"show.mda -o show.wav --layout 7.1.4 --select French",
                      "Render to 7.1.4, with another language."},
                     {"show.mda -o - | ffplay -", "Listen."},
                     {"show.mda --to scene -o show",
                      "Take the programme apart, into audio files and a scene."}}});
  RenderJob job;
  std::optional<ExportFormat> export_format;
  bool wants_layouts = false;
  line.output(job.output, "The WAV file to write; with --to scene, a folder.");
  add_render_options(line, job);
  line.choice<ExportFormat>("--to", {{"scene", ExportFormat::scene}}, export_format,
                            "Convert, and do not render.");
  line.flag("--list-layouts", wants_layouts, "List the built-in layouts and their channels.");
  return line.run(argc, argv, [&](Console& console) {
    if (wants_layouts) {
      list_layouts();
      return 0;
    }
    if (line.inputs().size() > 1) bad_usage("only one input can be given; join streams with cat");
    job.input = line.inputs()[0];
    if (job.output.path.empty()) bad_usage("no output was named; add -o OUT.wav");
    line.forbid_together(
        "--to", {"--layout", "--speakers", "--format", "--smoothing", "--select", "--assets"});
    console.finish(export_format
                       ? run(ExportJob{job.input, job.output, *export_format, job.range}, console)
                       : run(job, console));
    return 0;
  });
}
