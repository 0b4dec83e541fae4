// mdadump --html: the page, with a stream's figures inside it as JSON.
#include "inspect/report/report.hpp"

#include "inspect/decoded_input.hpp"
#include "inspect/findings.hpp"
#include "inspect/iab/iab_reading.hpp"
#include "inspect/report/activity.hpp"
#include "model/channels.hpp"
#include "report_page.hpp"
#include "support/text/words.hpp"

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

void write_programs(JsonWriter& json, const Summary& summary, const Activity& activity,
                    const IabSummary* iab) {
  json.key("programs").array(summary.programs, [&](const ProgramSummary& program) {
    json.new_line().object([&] {
      json.field("uri", program.uri.substr(0, 200));
      json.field("objects",
                 iab != nullptr ? iab->most_objects_with_audio : program.complexity.max_objects);
      json.key("facts").array(iab != nullptr ? facts_about(*iab) : facts_about(program),
                              [&json](const Fact& fact) {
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

ReportResult write_report(Input& input, const OutputName& output, Profile profile) {
  const InputFile& file = input.file();
  const FilesRead::Scope scope(input.files_read);
  OutputFile out(output);
  FindingList findings;
  Summary summary;
  Activity activity(summary);
  std::vector<double> finding_times;
  const auto take = [&](Decoder::Step step, const Decoder& decoder) {
    finding_times.resize(findings.kept_count(), activity.seconds());
    summary.add(step, decoder);
    if (step != Decoder::Step::end) activity.add(step, decoder);
    return true;
  };
  // The pictures of IAB are of its conversion. The findings and the figures are its own.
  std::optional<IabSummary> iab;
  if (input.format().name == "iab") {
    expect_no_profile_for_iab(input, profile);
    IabReading reading(input, findings, NotedFindings::Passed::nothing);
    reading.read_as_mda(take);
    summary.finish(0);
    iab = reading.summary();
  } else {
    const DecoderSettings how{.validate = true, .profile = profile, .diagnostics = &findings};
    summary.finish(decode_input(input, input.log, Others::encoded_first, how, take));
  }
  if (summary.programs.empty())
    refuse(file.name(), "it holds no MDA frame that can be read; mdadump --check says why");

  JsonWriter json;
  json.object([&] {
    json.field("file",
               file.path() == "-" ? file.name() : file.path().substr(file.path().rfind('/') + 1));
    activity.write_fields(json);
    write_bytes(json, iab ? iab->bytes : summary.bytes);
    findings.write_fields(json);
    json.key("findingTimes").array(finding_times, [&json](double time) { json.value(time); });
    write_programs(json, summary, activity, iab ? &*iab : nullptr);
    if (iab) json.field("format", "IAB");
  });
  constexpr std::string_view mark = "{{data}}";
  const std::string_view page = report_page;
  out.write(page.substr(0, page.find(mark)));
  out.write(json.take());
  out.write(page.substr(page.find(mark) + mark.size()));
  findings.mention_warnings(file.name(), input.log);
  input.log.approve();
  out.commit();
  return {findings.count(Severity::error) == 0,
          fmt::format("{}: a report of {} on {}", out.name(), size_in_words(out.size()),
                      findings.verdict(file.name()))};
}

}  // namespace mda
