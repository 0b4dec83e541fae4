#include "formats/adm/export/axml_writer.hpp"

#include "audio/riff.hpp"
#include "audio/wav_writer.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::adm {
namespace {

struct ContentKind {
  std::string_view uri;
  std::string_view name;
  std::string_view dialogue;
};

constexpr ContentKind content_kinds[] = {
    {"", "Other", ""},
    {uri::dialog, "Dialogue", R"(<dialogue dialogueContentKind="0">1</dialogue>)"},
    {uri::music, "Music", R"(<dialogue nonDialogueContentKind="1">0</dialogue>)"},
    {uri::effects, "Effects", R"(<dialogue nonDialogueContentKind="2">0</dialogue>)"}};

class AxmlWriter {
 public:
  AxmlWriter(OutputFile& file, const OutProgramme& programme, const Spool& blocks)
      : file_(file), programme_(programme), blocks_(blocks) {
    gather(programme.objects);
  }

  void write_chna() {
    std::string entries;
    std::size_t count = 0;
    for_each_channel([&](const OutObject& object, const OutChannel& channel) {
      append_little_endian(entries, channel.track + 1, 2);
      entries +=
          uid_of(channel) + "AT_" + digits_of(object, channel) + "_01" + pack_of(object) + '\0';
      ++count;
    });
    std::string chunk = chunk_header("chna", 4 + entries.size());
    append_little_endian(chunk, programme_.track_count, 2);
    append_little_endian(chunk, count, 2);
    file_.write(chunk + entries);
  }

  void write_axml() {
    const std::uint64_t header = file_.size();
    file_.write(chunk_header("axml", 0));
    put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        R"(<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017">)"
        R"(<coreMetadata><format><audioFormatExtended version="ITU-R_BS.2076-2">)");
    write_programme();
    for (const OutObject* object : objects_) write_object(*object);
    for (const OutObject* object : objects_) write_pack(*object);
    for (const auto write :
         {&AxmlWriter::write_channel, &AxmlWriter::write_stream, &AxmlWriter::write_track_format}) {
      for_each_channel([&](const OutObject& object, const OutChannel& channel) {
        if (channel.common_id.empty()) (this->*write)(object, channel);
      });
    }
    for_each_channel([this](const OutObject& o, const OutChannel& c) { write_uid(o, c); });
    put("</audioFormatExtended></format></coreMetadata></ebuCoreMain>");
    if (file_.size() % 2 != 0) put("");
    const std::uint64_t size = file_.size() - header - 8;
    if (size >= UINT32_MAX) refuse(file_.name(), "the ADM XML is over the limit of 4 GiB");
    file_.rewrite(header, chunk_header("axml", size));
  }

 private:
  void gather(const std::vector<OutObject>& objects) {
    for (const OutObject& object : objects) {
      objects_.push_back(&object);
      if (object.is_switch) switch_of_root_[&object.children.front()] = &object;
      gather(object.children);
    }
  }

  template <class Visit>
  void for_each_channel(const Visit& visit) const {
    for (const OutObject* object : objects_) {
      for (const OutChannel& channel : object->channels) visit(*object, channel);
    }
  }

  static std::string uid_of(const OutChannel& channel) {
    return fmt::format("ATU_{:08x}", channel.index + 1);
  }
  static std::string digits_of(const OutObject& object, const OutChannel& channel) {
    return channel.common_id.empty() ? id_digits(object.type, channel.index)
                                     : channel.common_id.substr(3);
  }
  static std::string pack_of(const OutObject& object) {
    return object.common_pack.empty() ? "AP_" + id_digits(object.type, object.index)
                                      : object.common_pack;
  }
  static std::string type_attributes(Type type) {
    return fmt::format(R"(typeLabel="{:04x}" typeDefinition="{}")", static_cast<int>(type),
                       type_names[static_cast<std::size_t>(type)]);
  }
  [[nodiscard]] std::uint64_t ticks(std::uint64_t sample) const {
    return ticks_of(sample, programme_.sample_rate);
  }

  /// A line of an element that is not yet closed.
  void hold(std::string_view line) { text_.append(line).append("\n"); }
  void write_held() {
    file_.write(text_);
    text_.clear();
  }
  void put(std::string_view line) {
    hold(line);
    write_held();
  }
  void child(std::string_view name, std::string_view text) {
    hold(fmt::format("    <{0}>{1}</{0}>", name, text));
  }
  void open(std::string_view element, std::string_view id, std::string_view name,
            std::string_view more) {
    hold(fmt::format(R"(  <{0} {0}ID="{1}" {0}Name="{2}"{3}{4}>)", element, id, xml_escaped(name),
                     more.empty() ? "" : " ", more));
  }

  struct OutContent {
    std::string_view name;
    const ContentKind* kind = nullptr;
    std::vector<const OutObject*> objects;
  };

  /// Objects of one kind and one content name go together.
  [[nodiscard]] std::vector<OutContent> contents() const {
    std::vector<OutContent> all;
    for (const ContentKind& kind : content_kinds) {
      for (const OutObject& object : programme_.objects) {
        if (object.content_kind != kind.uri) continue;
        const std::string_view name = object.content_name.empty() ? kind.name : object.content_name;
        auto content = std::find_if(all.begin(), all.end(), [&](const OutContent& other) {
          return other.kind == &kind && other.name == name;
        });
        if (content == all.end()) content = all.insert(content, {name, &kind});
        content->objects.push_back(&object);
      }
    }
    return all;
  }

  static std::string content_id(std::size_t index) {
    return fmt::format("ACO_{:04x}", 0x1001 + index);
  }

  void write_programme() {
    const std::vector<OutContent> used = contents();
    open("audioProgramme", "APR_1001", programme_.name,
         fmt::format(R"(start="{}" end="{}")", time_text(ticks(programme_.time.begin)),
                     time_text(ticks(programme_.time.end))));
    for (std::size_t i = 0; i < used.size(); ++i) child("audioContentIDRef", content_id(i));
    const ProgrammeLoudness& loudness = programme_.loudness;
    std::string figures;
    for (const auto& [name, value] : {std::pair{"integratedLoudness", loudness.integrated},
                                      {"loudnessRange", loudness.range},
                                      {"maxTruePeak", loudness.true_peak},
                                      {"dialogueLoudness", loudness.dialogue}}) {
      if (value) figures += fmt::format("<{0}>{1:.1f}</{0}>", name, *value);
    }
    if (!figures.empty()) child("loudnessMetadata", figures);
    put("  </audioProgramme>");
    for (std::size_t i = 0; i < used.size(); ++i) {
      open("audioContent", content_id(i), used[i].name, "");
      for (const OutObject* object : used[i].objects)
        child("audioObjectIDRef", object_id(object->index));
      put(fmt::format("  {}</audioContent>", used[i].kind->dialogue));
    }
  }

  void write_interaction(const Interactivity& bounds) {
    const auto range = [this](std::string_view element, std::string_view attribute, double min,
                              double max) {
      for (const auto& [bound, value] : {std::pair{"min", min}, {"max", max}})
        hold(fmt::format(R"(      <{0}{1} bound="{2}">{3:.7f}</{0}>)", element, attribute, bound,
                         value));
    };
    hold(fmt::format(
        R"(    <audioObjectInteraction onOffInteract="0" gainInteract="{:d}" positionInteract="{:d}">)",
        bounds.gain.has_value(), bounds.azimuth || bounds.elevation));
    if (const auto& reach = bounds.gain)
      range("gainInteractionRange", "", 1 / linear(*reach), linear(*reach));
    if (const auto& reach = bounds.azimuth)
      range("positionInteractionRange", R"( coordinate="azimuth")", -reach->value, reach->value);
    if (const auto& reach = bounds.elevation)
      range("positionInteractionRange", R"( coordinate="elevation")", -reach->value, reach->value);
    hold("    </audioObjectInteraction>");
  }

  void write_object(const OutObject& object) {
    std::string more =
        object.channels.empty()
            ? ""
            : fmt::format(R"( start="{}" duration="{}")", time_text(ticks(object.time.begin)),
                          time_text(ticks(object.time.end) - ticks(object.time.begin)));
    if (!object.content_kind.empty())
      more += fmt::format(R"( dialogue="{:d}")", object.content_kind == uri::dialog);
    if (object.interactivity) more += R"( interact="1")";
    open("audioObject", object_id(object.index), object.name, more.erase(0, 1));
    if (!object.channels.empty()) child("audioPackFormatIDRef", pack_of(object));
    for (const OutObject& member : object.children)
      child("audioObjectIDRef", object_id(member.index));
    if (const auto choice = switch_of_root_.find(&object); choice != switch_of_root_.end()) {
      for (const OutObject& other : std::span(choice->second->children).subspan(1))
        child("audioComplementaryObjectIDRef", object_id(other.index));
    }
    for (const OutChannel& channel : object.channels) child("audioTrackUIDRef", uid_of(channel));
    if (object.interactivity) write_interaction(*object.interactivity);
    put("  </audioObject>");
  }

  void write_pack(const OutObject& object) {
    if (object.channels.empty() || !object.common_pack.empty()) return;
    open("audioPackFormat", pack_of(object), object.name, type_attributes(object.type));
    for (const OutChannel& channel : object.channels)
      child("audioChannelFormatIDRef", "AC_" + digits_of(object, channel));
    put("  </audioPackFormat>");
  }

  void write_channel(const OutObject& object, const OutChannel& channel) {
    open("audioChannelFormat", "AC_" + digits_of(object, channel), channel.name,
         type_attributes(object.type));
    if (channel.is_lfe) hold(R"(    <frequency typeDefinition="lowPass">120</frequency>)");
    write_held();
    blocks_.read(channel.index, [this](std::string_view text) { file_.write(text); });
    put("  </audioChannelFormat>");
  }

  void write_stream(const OutObject& object, const OutChannel& channel) {
    const std::string digits = digits_of(object, channel);
    open("audioStreamFormat", "AS_" + digits, "PCM_" + channel.name, pcm_attributes);
    child("audioChannelFormatIDRef", "AC_" + digits);
    child("audioTrackFormatIDRef", "AT_" + digits + "_01");
    put("  </audioStreamFormat>");
  }

  void write_track_format(const OutObject& object, const OutChannel& channel) {
    const std::string digits = digits_of(object, channel);
    open("audioTrackFormat", "AT_" + digits + "_01", "PCM_" + channel.name, pcm_attributes);
    child("audioStreamFormatIDRef", "AS_" + digits);
    put("  </audioTrackFormat>");
  }

  void write_uid(const OutObject& object, const OutChannel& channel) {
    hold(fmt::format(R"(  <audioTrackUID UID="{}" sampleRate="{}" bitDepth="{}">)", uid_of(channel),
                     programme_.sample_rate, programme_.bit_depth));
    child("audioTrackFormatIDRef", "AT_" + digits_of(object, channel) + "_01");
    child("audioPackFormatIDRef", pack_of(object));
    put("  </audioTrackUID>");
  }

  static constexpr std::string_view pcm_attributes = R"(formatLabel="0001" formatDefinition="PCM")";

  OutputFile& file_;
  const OutProgramme& programme_;
  const Spool& blocks_;
  std::vector<const OutObject*> objects_;
  std::map<const OutObject*, const OutObject*> switch_of_root_;
  std::string text_;
};

}  // namespace

std::string id_digits(Type type, std::size_t index) {
  return fmt::format("{:04x}{:04x}", static_cast<int>(type), 0x1001 + index);
}

std::string object_id(std::size_t index) {
  return fmt::format("AO_{:04x}", 0x1001 + index);
}

void write_adm_chunks(OutputFile& file, const OutProgramme& programme, const Spool& blocks) {
  AxmlWriter writer(file, programme, blocks);
  writer.write_chna();
  writer.write_axml();
}

}  // namespace mda::adm
