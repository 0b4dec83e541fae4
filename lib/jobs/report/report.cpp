// mdadump --html: the page, with a stream's figures inside it as JSON.
#include "formats/stream/stream_reader.hpp"
#include "formats/text/words.hpp"
#include "jobs/findings.hpp"
#include "jobs/inspect.hpp"
#include "jobs/report/activity.hpp"
#include "model/channels.hpp"
#include "report_page.hpp"

namespace mda {
namespace {

void write_tree(JsonWriter& json, const std::vector<const EntitySummary*>& entities,
                const ProgramSummary& program, const Activity& activity) {
  json.key("members").array(entities, [&](const EntitySummary* entity) {
    json.new_line().object([&] {
      const auto* object = std::get_if<Object>(&entity->first.body);
      const Channel* channel = object != nullptr ? routed_channel(*object) : nullptr;
      json.field("id", entity->first.id);
      json.field("name", entity->name.substr(0, 200));
      json.field("type", type_in_words(entity->first));
      json.field("details", details_in_words(*entity, program));
      if (channel != nullptr) json.field("channel", short_name_of(*channel));
      if (const Activity::Track* track = activity.track_of(*entity)) {
        json.field("levels", track->levels.digits());
        json.field("poses", track->poses.digits());
      }
      write_tree(json, entity->members, program, activity);
    });
  });
}

void write_programs(JsonWriter& json, const Summary& summary, const Activity& activity) {
  json.key("programs").array(summary.programs, [&](const ProgramSummary& program) {
    json.new_line().object([&] {
      json.field("uri", program.uri.substr(0, 200));
      json.field("objects", program.complexity.max_objects);
      json.key("facts").array(facts_about(program), [&json](const Fact& fact) {
        json.object([&] {
          json.field("name", fact.name);
          json.field("text", fact.text);
        });
      });
      write_tree(json, program.entities, program, activity);
    });
  });
}

}  // namespace

ReportResult run(const ReportJob& job, Log& log) {
  const InputFile file(job.input);
  expect_mda(file);
  OutputFile out(job.output);
  FindingList findings;
  StreamReader reader(file, {.validate = true, .profile = job.profile, .diagnostics = &findings});
  Summary summary;
  Activity activity(summary);
  std::vector<double> finding_times;
  for (Decoder::Step step{}; step != Decoder::Step::end;) {
    step = reader.next();
    reader.report_progress(log);
    finding_times.resize(findings.kept_count(), activity.seconds());
    summary.add(step, reader.decoder());
    if (step != Decoder::Step::end) activity.add(step, reader.decoder());
  }
  if (summary.programs.empty())
    refuse(file.name(), "it holds no MDA frame that can be read; mdadump --check says why");
  summary.finish(reader.position());

  JsonWriter json;
  json.object([&] {
    json.field("file",
               file.path() == "-" ? file.name() : file.path().substr(file.path().rfind('/') + 1));
    activity.write_fields(json);
    write_bytes(json, summary.bytes);
    findings.write_fields(json);
    json.key("findingTimes").array(finding_times, [&json](double time) { json.value(time); });
    write_programs(json, summary, activity);
  });
  constexpr std::string_view mark = "{{data}}";
  const std::string_view page = report_page;
  out.write(page.substr(0, page.find(mark)));
  out.write(json.take());
  out.write(page.substr(page.find(mark) + mark.size()));
  if (findings.count(Severity::warning) != 0) log.count_warning();
  log.approve();
  out.commit();
  return {findings.count(Severity::error) == 0,
          fmt::format("{}: a report of {} on {}", out.name(), size_in_words(out.size()),
                      findings.verdict(file.name()))};
}

}  // namespace mda
