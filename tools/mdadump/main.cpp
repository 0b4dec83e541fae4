#include "common/command_line.hpp"
#include "inspect/report/report.hpp"
#include "jobs/inspect.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

Interval frame_range(const std::string& text) {
  const std::size_t colon = text.find(':');
  const std::string from = text.substr(0, colon);
  const std::string to = colon != std::string::npos ? text.substr(colon + 1) : from;
  const std::optional<std::uint64_t> begin = from.empty() ? 0 : parse_unsigned(from);
  const std::optional<std::uint64_t> end = to.empty() ? for_ever : parse_unsigned(to);
  if (!begin || !end || *end < *begin)
    bad_usage(shown(text) + " is not a range of frames, such as 0:10");
  return {*begin, std::max(*end, *begin + 1)};
}

}  // namespace
}  // namespace mda

int main(int argc, char** argv) {
  using namespace mda;
  CommandLine line(
      {"mdadump",
       "Summarises, lists or validates MDA and IAB, and summarises any other input of mdaenc.",
       "INPUT... [OPTION]...",
       {{"show.mda", "Summarise a stream."},
        {"show.mda --check --profile main", "Validate it, against a profile too."},
        {"show.mda --html show.html", "Make a page with pictures, to look at or to send."},
        {"show.mda --fields --frames 0:1", "Show every bit of the first frame."},
        {"show.mda --json --audio > show.json",
         "Make text that can be edited and given to mdaenc."}}});
  InspectSettings job;
  bool wants_packets = false;
  bool wants_fields = false;
  OutputName page;
  line.heading("Checking a stream");
  line.flag("--check", job.check, "Validate it. The status is 1 if there is any error.");
  line.choice<Profile>("--profile",
                       {{"baseline", Profile::baseline},
                        {"main", Profile::main},
                        {"high", Profile::high},
                        {"d-cinema", Profile::d_cinema}},
                       job.profile, "With --check or --html, hold the stream to this profile too.");
  line.flag("--loudness", job.loudness,
            "Measure the loudness, and compare it with what is declared.");
  line.option("--html", "FILE",
              "Write a report with pictures, as one page that needs no other file.",
              [&page](const std::string& path) { page.path = path; });
  line.flag("-f,--force", page.may_replace, "Replace a report that exists.");
  line.heading("Listing what is in it");
  line.flag("--packets", wants_packets, "Print a line for each packet.");
  line.flag("--fields", wants_fields,
            "Print every field, with its place, width, code and meaning.");
  line.flag("--json", job.json, "Print everything but the audio as JSON.");
  line.flag("--audio", job.audio,
            "Put the audio in the JSON too, so that mdaenc can make the stream again.");
  line.option(
      "--frames", "A:B",
      "List only frames A up to, but not including, B, counted from 0. Either may be left out.",
      [&job](const std::string& text) { job.frames = frame_range(text); });
  return line.run(argc, argv, [&](Console& console) {
    const std::vector<std::string>& inputs = line.inputs();
    line.forbid_together("--html",
                         {"--packets", "--fields", "--json", "--audio", "--frames", "--loudness"});
    if (line.has("--html")) {
      if (inputs.size() > 1 || page.path.empty())
        bad_usage("--html takes one input, and the name of the page to write");
      Input input(inputs, {.notes = &console});
      const ReportResult result = write_report(input, page, job.profile);
      console.finish(result.line);
      return result.is_valid ? 0 : static_cast<int>(Failure::bad_input);
    }
    line.forbid_together("--packets", {"--fields", "--json", "--check"});
    line.forbid_together("--fields", {"--json", "--check"});
    line.forbid_together("--check", {"--frames", "--audio"});
    line.forbid_together("--loudness", {"--packets", "--fields", "--check"});
    line.needs("--audio", "--json");
    line.needs("--profile", "--check");
    if (line.has("--frames") && !wants_packets && !wants_fields && !job.json)
      bad_usage("--frames needs --packets, --fields or --json");
    job.view = wants_packets  ? InspectSettings::View::packets
               : wants_fields ? InspectSettings::View::fields
                              : InspectSettings::View::summary;
    const std::optional<Failure> failure = inspect_files(inputs, job, console);
    console.finish("");
    return failure ? static_cast<int>(*failure) : 0;
  });
}
