#include "jobs/adm_report.hpp"

#include <filesystem>

#include "formats/text/json_writer.hpp"

namespace mda {

void log_conversion(const adm::Conversion& conversion, const std::string& file, Log& log) {
  conversion.report.write_to(log, file);
  std::string figures;
  bool could_match = false;
  for (const adm::GainDifference& difference : conversion.differences) {
    figures += fmt::format("{}{:.3f} on {}{}", figures.empty() ? "" : ", ", difference.worst,
                           difference.layout, difference.is_matched ? " (matched)" : "");
    could_match = could_match || (!difference.is_matched && difference.worst > 0.02);
  }
  if (figures.empty()) return;
  log.note(fmt::format("{}: outside ramps, gains differ from the EAR's by at most {}{}", file,
                       figures,
                       could_match ? "; mdaenc --match stores the EAR's gains for a layout" : ""));
}

ReportFile::ReportFile(const std::optional<std::string>& path, const OutputName& beside,
                       const std::string& input, const adm::Conversion& conversion) {
  if (!path) return;
  const auto normal = [](const std::string& name) {
    std::error_code ignored;
    return std::filesystem::absolute(name, ignored).lexically_normal();
  };
  if (normal(*path) == normal(beside.path)) bad_usage("--report and -o name the same file");
  file_.emplace(OutputName{*path, beside.may_replace});
  JsonWriter json;
  json.object([&] {
    json.field("format", "mda-conversion-report");
    json.field("version", 1);
    json.field("file", input);
    json.new_line().key("losses").array(conversion.report.counts(), [&json](const auto& loss) {
      json.new_line().object([&] {
        json.field("what", loss.first);
        json.field("count", loss.second);
      });
    });
    json.new_line().key("gainDifferences");
    json.array(conversion.differences, [&json](const adm::GainDifference& difference) {
      json.new_line().object([&] {
        json.field("layout", difference.layout);
        json.field("matched", difference.is_matched);
        json.field("worst", static_cast<float>(difference.worst));
        if (difference.channel.empty()) return;
        json.field("channel", difference.channel);
        json.field("time", difference.seconds);
      });
    });
  });
  text_ = json.take() + "\n";
}

void ReportFile::commit() {
  if (!file_) return;
  file_->write(text_);
  file_->commit();
}

}  // namespace mda
