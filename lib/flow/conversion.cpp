#include "flow/conversion.hpp"

#include "support/text/json_writer.hpp"

namespace mda {
namespace {

class DifferenceNoter : public FrameFilter {
 public:
  DifferenceNoter(FrameConsumer& consumer, const std::vector<GainDifference>& differences,
                  const std::string& file, const Pass& pass)
      : FrameFilter(consumer), differences_(differences), file_(file), pass_(pass) {}

  void finish() override {
    if (pass_.audio == Audio::unwanted) return;
    std::string figures;
    bool could_match = false;
    for (const GainDifference& difference : differences_) {
      figures += fmt::format("{}{:.3f} on {}{}", figures.empty() ? "" : ", ", difference.worst,
                             difference.layout, difference.is_matched ? " (matched)" : "");
      could_match = could_match || (!difference.is_matched && difference.worst > 0.02);
    }
    pass_.log.note(fmt::format(
        "{}: outside ramps, gains differ from the EAR's by at most {}{}", file_, figures,
        could_match ? "; mdaenc --match stores the EAR's gains for a layout" : ""));
  }

 private:
  const std::vector<GainDifference>& differences_;
  const std::string& file_;
  const Pass& pass_;
};

}  // namespace

SourcePointer with_differences_noted(SourcePointer source, const Conversion& conversion,
                                     const std::string& file) {
  if (conversion.differences->empty()) return source;
  return filtered(
      std::move(source), Start::anywhere,
      [differences = conversion.differences, file](FrameConsumer& next, const Pass& pass) {
        return std::make_unique<DifferenceNoter>(next, *differences, file, pass);
      });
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
    json.array(*conversion.differences, [&json](const GainDifference& difference) {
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
