#include <algorithm>
#include <map>

#include "formats/metadata/metadata_writer.hpp"
#include "formats/scene/scene.hpp"
#include "formats/text/text_reader.hpp"
#include "formats/text/words.hpp"
#include "formats/timeline/strand_audio.hpp"
#include "model/cadence.hpp"

namespace mda {
namespace {

/// Keys, with their values as JSON.
using Keys = std::vector<std::pair<std::string, std::string>>;

const std::string* value_of(const Keys& keys, const std::string& key) {
  const auto found = std::find_if(keys.begin(), keys.end(),
                                  [&key](const auto& item) { return item.first == key; });
  return found != keys.end() ? &found->second : nullptr;
}

void write_scene_extensions(JsonWriter& json, List<Extension> extensions) {
  std::vector<UnknownExtension> unknown;
  for (const Extension& extension : extensions) {
    if (const auto* other = std::get_if<UnknownExtension>(&extension)) {
      unknown.push_back(*other);
    } else if (!std::holds_alternative<NameExtension>(extension)) {
      std::visit([&json](const auto& known) { write_fields(json, known); }, extension);
    }
  }
  write_list(json, "extensions", List<UnknownExtension>(unknown),
             [&json](const UnknownExtension& other) { write_fields(json, other); });
}

/// Each entity starts with its first values. Every slice after that in which a value differs is
/// one of its `changes`, so encoding the scene gives the same slices and so the same ramps.
class SceneExporter : public Exporter {
 public:
  SceneExporter(const OutputName& folder, Log& log)
      : Exporter(printable(folder.path), log), folder_(folder) {
    folder_.check_free("scene.yaml");
  }

 private:
  struct History {
    std::uint64_t start = 0;
    Keys first;
    Keys latest;
    bool is_ramping = false;
    bool has_audio = false;
  };

  [[nodiscard]] std::string seconds(std::uint64_t samples) const {
    std::string text =
        fmt::format("{:.7f}", static_cast<double>(samples) / first_frame.sample_rate);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text;
  }

  void add_change(const Strand& strand, std::uint64_t time, const Keys& keys) {
    std::string line = fmt::format("{}  - {{time: {}", indent_of(strand),
                                   seconds(time - histories_[strand.index].start));
    for (const auto& [key, value] : keys) line += fmt::format(", {}: {}", key, value);
    changes_.append(strand.index, line + "}\n");
  }

  static std::string indent_of(const Strand& strand) {
    return strand.parent != nullptr ? indent_of(*strand.parent) + "    " : "    ";
  }

  void follow(Strand& strand, const Entity& entity, Interval slice,
              std::span<const std::int32_t> samples) override {
    JsonWriter json;
    if (!strand.name.empty()) json.field("name", strand.name);
    write_body(json, entity);
    write_scene_extensions(json, entity.extensions);
    Keys keys = json.take_fields();

    if (strand.index == histories_.size()) {
      // A scene pads the members of a switch to one length, so theirs start at 0, inactive.
      const bool starts_at_zero = !strand.is_fragment || strand.is_in_switch();
      histories_.push_back({starts_at_zero ? 0 : slice.begin, keys, keys});
      if (strand.is_fragment && histories_.back().start != slice.begin) {
        histories_.back().first.emplace_back("active", "false");
        add_change(strand, slice.begin, {{"active", "true"}});
      }
    }
    History& history = histories_[strand.index];
    Keys changed;
    if (strand.is_fragment && strand.seen.end != slice.begin) {
      add_change(strand, strand.seen.end, {{"active", "false"}});
      changed.emplace_back("active", "true");
    }
    for (const auto& [key, value] : keys) {
      if (const std::string* old = value_of(history.latest, key); old == nullptr || *old != value)
        changed.emplace_back(key, value);
    }
    for (const auto& [key, value] : history.latest) {
      if (value_of(keys, key) == nullptr) changed.emplace_back(key, "null");
    }
    // A change with no keys marks the end of the slice over which the last one ramped.
    if (std::exchange(history.is_ramping, !changed.empty()) || !changed.empty())
      add_change(strand, slice.begin, changed);
    history.latest = std::move(keys);

    if (!strand.is_fragment || source_of(entity)->external_uri) return;
    history.has_audio = true;
    audio_.add(strand.index, slice.begin - history.start, samples);
  }

  [[nodiscard]] std::string framing() const {
    for (const char* name : {"25", "24", "30", "50", "60", "23.976", "29.97", "59.94"}) {
      Cadence cadence(*parse_frame_rate(name), first_frame.sample_rate);
      const bool fits =
          std::all_of(frame_sizes.begin(), frame_sizes.end(), [&](const std::uint16_t& duration) {
            return &duration == &frame_sizes.back() ? duration <= cadence.next()
                                                    : duration == cadence.next();
          });
      if (fits) return fmt::format("frameRate: {}\n", name);
    }
    // The last size in the list repeats, and the programme's end cuts a frame short by itself.
    std::vector<std::uint16_t> sizes = frame_sizes;
    if (sizes.size() > 1 && sizes.back() < sizes[sizes.size() - 2]) sizes.pop_back();
    while (sizes.size() > 1 && sizes.back() == sizes[sizes.size() - 2]) sizes.pop_back();
    JsonWriter json;
    sizes.size() == 1 ? json.value(sizes[0])
                      : json.array(sizes, [&json](std::uint16_t size) { json.value(size); });
    return "frameSize: " + json.take() + "\n";
  }

  void write_strand(const Strand& strand, OutputFile& scene) {
    const History& history = histories_[strand.index];
    const std::string indent = indent_of(strand);
    Keys keys = {{"id", std::to_string(strand.id)}};
    if (history.has_audio) {
      keys.emplace_back("audio", file_name_for(strand));
      audio_.write(strand.index, folder_ / file_name_for(strand), first_frame.sample_rate,
                   strand.has_pcm32);
    }
    if (history.start != 0) keys.emplace_back("start", seconds(history.start));
    if (strand.is_fragment && !history.has_audio)
      keys.emplace_back("duration", seconds(strand.seen.end - history.start));
    if (strand.is_fragment && strand.is_in_switch() && strand.seen.end != now())
      add_change(strand, strand.seen.end, {{"active", "false"}});
    keys.insert(keys.end(), history.first.begin(), history.first.end());

    scene.write(fmt::format("{}- type: {}\n", indent.substr(2), entity_type_words[strand.type]));
    for (const auto& [key, value] : keys)
      scene.write(fmt::format("{}{}: {}\n", indent, key, value));
    if (!changes_.is_empty(strand.index)) scene.write(indent + "changes:\n");
    changes_.read(strand.index, [&scene](std::string_view text) { scene.write(text); });
    if (!strand.is_fragment) write_strands(indent + "members", strand.members, scene);
  }

  static bool holds_a_fragment(const Strand* strand) {
    return strand->is_fragment ||
           std::any_of(strand->members.begin(), strand->members.end(), holds_a_fragment);
  }

  void write_strands(const std::string& key, const std::vector<Strand*>& list, OutputFile& scene) {
    scene.write(key + (std::any_of(list.begin(), list.end(), holds_a_fragment) ? ":\n" : ": []\n"));
    for (const Strand* strand : list) {
      holds_a_fragment(strand) ? write_strand(*strand, scene)
                               : report.add("a group with no audio in it was left out");
    }
  }

  std::string write_rest() override {
    OutputFile scene(folder_ / "scene.yaml");
    scene.write(fmt::format("version: {}\n", scene_version));
    JsonWriter json;
    if (is_uri(first_frame.program_uri)) json.field("programURI", first_frame.program_uri);
    if (first_frame.sample_rate == 48000 || first_frame.sample_rate == 96000)
      json.field("sampleRate", first_frame.sample_rate);
    if (first_frame.offset != 0) json.field("firstSample", first_frame.offset);
    write_scene_extensions(json, first_frame.extensions);
    for (const auto& [key, value] : json.take_fields())
      scene.write(fmt::format("{}: {}\n", key, value));
    scene.write(fmt::format("{}duration: {}\n", framing(), seconds(now())));
    write_strands("entities", top_level, scene);
    if (scene.size() > max_text_bytes)
      report.add(
          "scene.yaml is over the 256 MiB that mdaenc reads; export parts with --start and "
          "--duration");
    scene.commit();
    approve();
    folder_.commit();
    const auto files = std::count_if(histories_.begin(), histories_.end(),
                                     [](const History& history) { return history.has_audio; });
    return "scene.yaml and " + counted(files, "audio file");
  }

  OutputFolder folder_;
  std::vector<History> histories_;
  Spool changes_;
  StrandAudio audio_;
};

}  // namespace

std::unique_ptr<Exporter> scene_exporter(const OutputName& folder, Log& log) {
  return std::make_unique<SceneExporter>(folder, log);
}

}  // namespace mda
