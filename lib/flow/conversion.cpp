#include "flow/conversion.hpp"

#include "support/text/json_writer.hpp"

namespace mda {

void log_conversion(const Conversion& conversion, const std::string& file, Log& log) {
  conversion.losses.write_to(log, file);
  std::string figures;
  bool could_match = false;
  for (const GainDifference& difference : conversion.differences) {
    figures += fmt::format("{}{:.3f} on {}{}", figures.empty() ? "" : ", ", difference.worst,
                           difference.layout, difference.is_matched ? " (matched)" : "");
    could_match = could_match || (!difference.is_matched && difference.worst > 0.02);
  }
  if (figures.empty()) return;
  log.note(fmt::format("{}: outside ramps, gains differ from the EAR's by at most {}{}", file,
                       figures,
                       could_match ? "; mdaenc --match stores the EAR's gains for a layout" : ""));
}

std::string conversion_as_json(const Conversion& conversion, const std::string& path) {
  JsonWriter json;
  json.object([&] {
    json.field("format", "mda-conversion-report");
    json.field("version", 1);
    json.field("file", path);
    json.new_line().key("losses").array(conversion.losses.counts(), [&json](const auto& loss) {
      json.new_line().object([&] {
        json.field("what", loss.first);
        json.field("count", loss.second);
      });
    });
    json.new_line().key("gainDifferences");
    json.array(conversion.differences, [&json](const GainDifference& difference) {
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
  return json.take() + "\n";
}

}  // namespace mda
