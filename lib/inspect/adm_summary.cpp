#include "inspect/adm_summary.hpp"

#include "formats/adm/document/master.hpp"
#include "formats/adm/document/selection.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t most_adm_lines = 40;
constexpr std::size_t most_adm_programmes = 256;

struct AdmProgramme {
  adm::Contents contents;
  Losses report;
};

std::size_t blocks_in(const adm::AllocatedPack& allocated) {
  std::size_t count = 0;
  for (const adm::Item& item : allocated.items) count += item.channel->blocks.size();
  return count;
}

std::string_view type_name_of(const adm::AllocatedPack& allocated) {
  return adm::type_names[static_cast<std::size_t>(allocated.pack->type)];
}

std::string pack_in_words(const adm::AllocatedPack& allocated) {
  std::string text =
      fmt::format("{}, {}, {}", type_name_of(allocated), counted(allocated.items.size(), "channel"),
                  counted(blocks_in(allocated), "block"));
  const std::optional<std::size_t> first = allocated.items.front().track;
  for (std::size_t i = 0; i < allocated.items.size(); ++i) {
    if (!first || allocated.items[i].track != *first + i) return text;
  }
  return text + (allocated.items.size() == 1 ? fmt::format(", track {}", *first + 1)
                                             : fmt::format(", tracks {} to {}", *first + 1,
                                                           *first + allocated.items.size()));
}

void add_branch_lines(const adm::Branch& branch, std::size_t depth,
                      std::vector<std::string>& lines) {
  std::string line(2 * depth, ' ');
  if (!branch.id.empty())
    line += printable(branch.id) + (branch.name.empty() ? "" : " " + shown(branch.name)) + ": ";
  if (branch.is_switch) line += "complementary, the first by default";
  if (!branch.is_switch && branch.packs.empty()) line += "group";
  for (const adm::AllocatedPack& allocated : branch.packs)
    line += (&allocated == branch.packs.data() ? "" : "; ") + pack_in_words(allocated);
  lines.push_back(line);
  for (const adm::Branch& child : branch.children) add_branch_lines(child, depth + 1, lines);
}

std::string adm_text(const adm::Master& master, const std::vector<AdmProgramme>& programmes) {
  const std::string& version = master.document->version;
  std::string text = "ADM" + (version.empty() ? "" : " (" + printable(version.substr(0, 40)) + ")");
  if (const std::optional<AudioFormat>& audio = master.audio) {
    text += fmt::format(
        ": {}, {} at {} Hz, {}\n", counted(audio->channels, "track"),
        clock_time(static_cast<double>(audio->length.value_or(0)) / audio->sample_rate),
        audio->sample_rate,
        audio->integer_bits != 0 ? fmt::format("{} bits", audio->integer_bits) : "floats");
  } else {
    text += ": metadata with no audio\n";
  }
  for (const AdmProgramme& each : programmes) {
    const adm::Programme* programme = each.contents.programme;
    text += programme == nullptr
                ? "No programme, so everything plays\n"
                : fmt::format(
                      "Programme {} {}{}\n", printable(programme->id), shown(programme->name),
                      &each == programmes.data() && programmes.size() > 1 ? " (the default)" : "");
    if (programme != nullptr && programme->loudness && programme->loudness->integrated)
      text += fmt::format("  Loudness: {:.1f} LUFS\n", *programme->loudness->integrated);
    std::vector<std::string> lines;
    for (const adm::Branch& branch : each.contents.branches) add_branch_lines(branch, 1, lines);
    if (const std::size_t count = lines.size(); count > most_adm_lines) {
      lines.resize(most_adm_lines);
      lines.push_back(fmt::format("  and {} more; --json lists them all", count - most_adm_lines));
    }
    for (const std::string& line : lines) text += line + "\n";
    for (const auto& [what, count] : each.report.counts())
      text += fmt::format("  Note: {} ({})\n", what, counted(count, "time"));
  }
  return text;
}

void write_branch(JsonWriter& json, const adm::Branch& branch) {
  json.new_line().object([&] {
    if (!branch.id.empty()) json.field("id", branch.id);
    json.field("name", branch.name);
    json.field("complementary", branch.is_switch);
    json.key("packs").array(branch.packs, [&json](const adm::AllocatedPack& allocated) {
      json.object([&] {
        json.field("id", allocated.pack->id);
        json.field("type", type_name_of(allocated));
        json.field("blocks", blocks_in(allocated));
        json.key("tracks").array(allocated.items, [&json](const adm::Item& item) {
          item.track ? json.value(*item.track + 1) : json.raw("null");
        });
      });
    });
    json.key("objects").array(branch.children,
                              [&json](const adm::Branch& child) { write_branch(json, child); });
  });
}

void write_adm_programme(JsonWriter& json, const AdmProgramme& each) {
  json.new_line().object([&] {
    if (const adm::Programme* programme = each.contents.programme) {
      json.field("id", programme->id);
      json.field("name", programme->name);
      if (programme->loudness) json.field("integratedLoudness", programme->loudness->integrated);
    }
    json.key("objects").array(each.contents.branches,
                              [&json](const adm::Branch& branch) { write_branch(json, branch); });
    json.key("notes").array(each.report.counts(), [&json](const auto& note) {
      json.object([&] {
        json.field("what", note.first);
        json.field("count", note.second);
      });
    });
  });
}

}  // namespace

std::string summarise_adm(const InputFile& file, JsonWriter* out) {
  const adm::Master master = adm::read_master(file);
  const adm::Document& document = *master.document;
  if (document.programmes.size() > most_adm_programmes)
    refuse(file.name(),
           fmt::format("there are more programmes than the limit of {}", most_adm_programmes));
  std::vector<AdmProgramme> programmes;
  const auto add = [&](const std::optional<std::string>& id) {
    AdmProgramme& each = programmes.emplace_back();
    each.contents = adm::select_contents(document, {id, true}, each.report);
  };
  for (const auto& [key, programme] : document.programmes) add(key);
  if (programmes.empty()) add(std::nullopt);
  if (out == nullptr) return adm_text(master, programmes);
  JsonWriter& json = *out;
  json.object([&] {
    json.field("format", "adm-summary");
    json.field("version", 1);
    json.field("file", file.path());
    if (master.audio) {
      json.field("sampleRate", master.audio->sample_rate);
      json.field("tracks", master.audio->channels);
      json.field("samples", master.audio->length);
    }
    json.key("programmes").array(programmes, [&json](const AdmProgramme& each) {
      write_adm_programme(json, each);
    });
  });
  return {};
}

}  // namespace mda
