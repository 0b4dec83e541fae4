#include <algorithm>
#include <map>

#include "flow/entity_audio.hpp"
#include "flow/external_audio.hpp"
#include "formats/metadata/metadata_writer.hpp"
#include "formats/scene/scene.hpp"
#include "model/cadence.hpp"
#include "support/text/decimals.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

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
  SceneExporter(const OutputName& folder, Log& log) : Exporter(folder, log), folder_(folder) {
    folder_.check_free("scene.yaml");
  }

 private:
  struct Written {
    std::uint64_t start = 0;
    Keys first;
    Keys latest;
    bool is_ramping = false;
    bool has_audio = false;
    // Audio outside the stream, and the sample of it that the scene would play at time 0.
    std::string external_uri;
    std::uint64_t external_origin = 0;
  };

  static bool is_external_key(std::string_view key) {
    return key == "assetURI" || key == "assetOffset";
  }

  /// A scene plays external audio on by itself, so its place is stated only where it jumps.
  static bool jumps(Written& written, const Source* source, std::uint64_t time) {
    const bool is_external = source != nullptr && source->external_uri;
    const ExternalPosition place =
        is_external ? external_position(*source) : ExternalPosition{{}, time};
    const ExternalPosition expected{written.external_uri, written.external_origin + time};
    if (place == expected) return false;
    written.external_uri = place.uri;
    written.external_origin = place.sample - time;
    return true;
  }

  [[nodiscard]] std::string seconds(std::uint64_t samples) const {
    return short_decimal(static_cast<double>(samples) / first_frame.sample_rate, 7);
  }

  void add_change(const EntityHistory& history, std::uint64_t time, const Keys& keys) {
    line_ = indent_of(history);
    line_.append("  - {time: ").append(seconds(time - written_[history.index].start));
    for (const auto& [key, value] : keys) line_.append(", ").append(key).append(": ").append(value);
    line_ += "}\n";
    changes_.append(history.index, line_);
  }

  static std::string indent_of(const EntityHistory& history) {
    return history.parent != nullptr ? indent_of(*history.parent) + "    " : "    ";
  }

  void follow(EntityHistory& history, const Entity& entity, Interval slice,
              std::span<const std::int32_t> samples) override {
    JsonWriter json;
    if (!history.name.empty()) json.field("name", history.name);
    write_body(json, entity);
    write_scene_extensions(json, entity.extensions);
    Keys keys = json.take_fields();

    if (history.index == written_.size()) {
      // A scene pads the members of a switch to one length, so theirs start at 0, inactive.
      const bool starts_at_zero = !history.is_fragment || history.is_in_switch();
      written_.push_back({starts_at_zero ? 0 : slice.begin, keys, keys});
      static_cast<void>(jumps(written_.back(), source_of(entity), written_.back().start));
      if (history.is_fragment && written_.back().start != slice.begin) {
        written_.back().first.emplace_back("active", "false");
        add_change(history, slice.begin, {{"active", "true"}});
      }
    }
    Written& written = written_[history.index];
    Keys changed;
    changed.reserve(keys.size());
    if (history.is_fragment && history.seen.end != slice.begin) {
      add_change(history, history.seen.end, {{"active", "false"}});
      changed.emplace_back("active", "true");
    }
    for (const auto& [key, value] : keys) {
      const std::string* old = value_of(written.latest, key);
      if (!is_external_key(key) && (old == nullptr || *old != value))
        changed.emplace_back(key, value);
    }
    for (const auto& [key, value] : written.latest) {
      if (!is_external_key(key) && value_of(keys, key) == nullptr)
        changed.emplace_back(key, "null");
    }
    if (jumps(written, source_of(entity), slice.begin)) {
      for (const char* key : {"assetURI", "assetOffset"}) {
        const std::string* value = value_of(keys, key);
        changed.emplace_back(key, value != nullptr ? *value : "null");
      }
    }
    // A change with no keys marks the end of the slice over which the last one ramped.
    if (written.is_ramping || !changed.empty()) add_change(history, slice.begin, changed);
    written.is_ramping = !changed.empty();
    written.latest = std::move(keys);

    if (!history.is_fragment || source_of(entity)->external_uri) return;
    written.has_audio = true;
    audio_.add(history.index, slice.begin - written.start, samples);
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

  void write_entity(const EntityHistory& history, OutputFile& scene) {
    const Written& written = written_[history.index];
    const std::string indent = indent_of(history);
    Keys keys = {{"id", std::to_string(history.id)}};
    if (written.has_audio) {
      keys.emplace_back("audio", file_name_for(history));
      audio_.write(history.index, folder_ / file_name_for(history), first_frame.sample_rate,
                   history.has_pcm32);
    }
    if (written.start != 0) keys.emplace_back("start", seconds(written.start));
    if (history.is_fragment && !written.has_audio)
      keys.emplace_back("duration", seconds(history.seen.end - written.start));
    if (history.is_fragment && history.is_in_switch() && history.seen.end != now())
      add_change(history, history.seen.end, {{"active", "false"}});
    keys.insert(keys.end(), written.first.begin(), written.first.end());

    scene.write(fmt::format("{}- type: {}\n", indent.substr(2), entity_type_words[history.type]));
    for (const auto& [key, value] : keys)
      scene.write(fmt::format("{}{}: {}\n", indent, key, value));
    if (!changes_.is_empty(history.index)) scene.write(indent + "changes:\n");
    changes_.read(history.index, [&scene](std::string_view text) { scene.write(text); });
    if (!history.is_fragment) write_entities(indent + "members", history.members, scene);
  }

  static bool holds_a_fragment(const EntityHistory* history) {
    return history->is_fragment ||
           std::any_of(history->members.begin(), history->members.end(), holds_a_fragment);
  }

  void write_entities(const std::string& key, const std::vector<EntityHistory*>& list,
                      OutputFile& scene) {
    scene.write(key + (std::any_of(list.begin(), list.end(), holds_a_fragment) ? ":\n" : ": []\n"));
    for (const EntityHistory* history : list) {
      if (holds_a_fragment(history)) {
        write_entity(*history, scene);
      } else {
        report.add("a group with no audio in it was left out");
      }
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
    write_entities("entities", top_level, scene);
    if (scene.size() > max_text_bytes) {
      refuse(output_name,
             "the scene would be over the 2 GiB that can be read back; export parts with --start "
             "and --duration");
    }
    scene.commit();
    approve();
    folder_.commit();
    const auto files = std::count_if(written_.begin(), written_.end(),
                                     [](const Written& written) { return written.has_audio; });
    return "scene.yaml and " + counted(files, "audio file");
  }

  OutputFolder folder_;
  std::vector<Written> written_;
  std::string line_;  ///< Kept for its memory.
  Spool changes_;
  EntityAudio audio_;
};

}  // namespace

std::unique_ptr<Writer> scene_exporter(const OutputName& folder, Log& log) {
  return std::make_unique<SceneExporter>(folder, log);
}

}  // namespace mda
