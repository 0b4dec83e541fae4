#include "formats/adm/document/document_reader.hpp"

#include "formats/adm/document/block_reader.hpp"
#include "support/text/words.hpp"

namespace mda::adm {
namespace {

Type type_of(const Tag& tag) {
  const std::string_view definition = tag.get("typeDefinition").value_or("");
  for (std::size_t i = 1; i < std::size(type_names); ++i) {
    if (equal_ignoring_case(definition, type_names[i])) return static_cast<Type>(i);
  }
  const std::string_view id = tag.owner->id;
  const std::string_view in_id = id.size() > 7 && definition.empty() ? id.substr(3, 4) : "";
  const std::uint64_t label = parse_unsigned(tag.get("typeLabel").value_or(in_id), 16).value_or(0);
  return label < std::size(type_names) ? static_cast<Type>(label) : Type::unknown;
}

void read_screen(const Tag& tag, ear::Screen& screen) {
  const auto number = [&tag](std::string_view key, double otherwise) {
    return tag.number(key, -1000, 1000).value_or(otherwise);
  };
  if (tag.name == "screenWidth") screen.width = number("X", number("azimuth", screen.width));
  if (tag.name != "screenCentrePosition") return;
  screen.centre = ear::Polar{number("azimuth", 0), number("elevation", 0), number("distance", 1)};
  if (tag.get("X")) screen.centre = Vec3{number("X", 0), number("Y", 1), number("Z", 0)};
}

void read_loudness(const Tag& tag, ProgrammeLoudness& loudness) {
  // The loudness of silence is written as -inf, and in other ways.
  std::optional<float> value;
  if (const auto number = parse_number(tag.text))
    value = static_cast<float>(std::clamp(*number, -1000.0, 1000.0));
  if (tag.name == "integratedLoudness") loudness.integrated = value;
  if (tag.name == "dialogueLoudness" || tag.name == "dialogLoudness") loudness.dialogue = value;
  if (tag.name == "loudnessRange") loudness.range = value;
  if (tag.name == "maxTruePeak") loudness.true_peak = value;
  if (tag.name == "maxMomentary" || tag.name == "maxShortTerm") loudness.has_maxima = true;
}

void read_interaction(const Tag& tag, const Tag& parent, Interaction& interaction) {
  const auto set = [&tag](Interaction::Range& range, double value) {
    (tag.is_upper_bound() == true ? range.max : range.min) = value;
  };
  if (tag.name == "gainInteractionRange" && parent.flag("gainInteract") != false) {
    // BS.2076-1 gives no unit, and some writers took it for decibels.
    const bool is_negative = !tag.get("gainUnit") && tag.gain() < 0;
    const bool is_decibels = is_negative || (!tag.get("gainUnit") && interaction.has_decibels);
    interaction.has_decibels = is_decibels;
    set(interaction.gain, is_decibels ? tag.gain() : 20 * std::log10(std::max(tag.gain(), 1e-9)));
  }
  if (tag.name != "positionInteractionRange" || parent.flag("positionInteract") == false) return;
  if (tag.coordinate() > 1) {
    interaction.has_more = true;
  } else {
    set(tag.coordinate() == 0 ? interaction.azimuth : interaction.elevation, tag.value(-360, 360));
  }
}

/// Holds only the path from a main element to the one being read.
class ElementReader : public XmlHandler {
 public:
  explicit ElementReader(Document& document) : document_(document) {}

  void start(std::string_view name, const XmlAttributes& attributes) override {
    if (!is_inside_) {
      is_inside_ = name == "audioFormatExtended";
      has_found_adm = has_found_adm || is_inside_;
      if (is_inside_) document_.version = attributes.get("version").value_or("");
      return;
    }
    Tag& tag = path_.at(depth_++);
    tag.document = &document_;
    tag.owner = block_ ? &block_element_ : element_;
    tag.line = line();
    tag.keep(name, attributes);
    if (depth_ == 1) start_main(tag);
    if (depth_ == 2 && channel_ != nullptr && name == "audioBlockFormat") {
      block_element_.id = tag.get("audioBlockFormatID").value_or(channel_->id);
      tag.owner = &block_element_;
      const std::string_view version = document_.version;
      block_.emplace(
          *channel_, document_.repairs,
          version.contains("2076-") && !version.ends_with("-0") && !version.ends_with("-1"));
    }
  }

  void end(std::string_view /*name*/, std::string_view text) override {
    if (depth_ == 0) {
      is_inside_ = false;
      return;
    }
    Tag& tag = path_[--depth_];
    tag.text = text;
    if (block_ && depth_ == 1) {
      block_->finish(tag);
      block_.reset();
    } else if (block_) {
      if (depth_ == 2 || tag.name == "zone" || tag.name == "coefficient") block_->add(tag);
    } else if (depth_ == 0) {
      if (channel_ != nullptr) finish_channel(*channel_);
      channel_ = nullptr;
    } else if (described_ != nullptr && depth_ == 1 && tag.name.ends_with("Label")) {
      if (!text.empty()) described_->labels.emplace_back(text);
    } else if (take_) {
      take_(tag);
    }
  }

  [[nodiscard]] std::string_view repeated_element() const override { return "audioBlockFormat"; }

  /// The ID of the main element that is open, if any.
  [[nodiscard]] std::string open_id() const {
    return block_ ? block_element_.id : depth_ != 0 && element_ != nullptr ? element_->id : "";
  }

  /// A track format need not point back at the stream format that lists it.
  void link_streams() {
    for (const auto& [track, stream] : stream_of_track_) {
      const auto found = document_.track_formats.find(key_of(track));
      if (found != document_.track_formats.end() && !found->second.stream)
        found->second.stream = stream;
    }
  }

  bool has_found_adm = false;

 private:
  template <class T>
  T& define(Document::Table<T>& table, Tag& tag) {
    const std::string kind(tag.name);
    const std::string id_key = tag.name == "audioTrackUID" ? "UID" : kind + "ID";
    const std::string_view id = trimmed(tag.get(id_key).value_or(""));
    if (id.empty()) refuse(fmt::format("an {} has no {}", tag.name, id_key));
    const auto [place, is_new] = table.try_emplace(key_of(id));
    T& element = place->second;
    if (!is_new) {
      document_.refuse(element, tag.line,
                       fmt::format("this ID was already defined on line {}", element.line));
    }
    element.id = id;
    element.name = tag.get(kind + "Name").value_or("");
    element.line = tag.line;
    tag.owner = element_ = &element;
    if constexpr (std::is_base_of_v<Described, T>) {
      element.language = trimmed(tag.get(kind + "Language").value_or(""));
      described_ = &element;
    }
    return element;
  }

  /// Hands each element inside the main one to `read`.
  template <class T>
  void take_with(void (ElementReader::*read)(const Tag&, T&), T& element) {
    take_ = [this, read, &element](const Tag& tag) { (this->*read)(tag, element); };
  }

  void start_main(Tag& tag) {
    take_ = nullptr;
    element_ = nullptr;
    described_ = nullptr;
    if (tag.name == "audioProgramme") {
      Programme& programme = define(document_.programmes, tag);
      programme.start = tag.time(tag.get("start") ? "start" : "startTime").value_or(0);
      take_with(&ElementReader::in_programme, programme);
    } else if (tag.name == "audioContent") {
      take_with(&ElementReader::in_content, define(document_.contents, tag));
    } else if (tag.name == "audioObject") {
      AudioObject& object = define(document_.objects, tag);
      object.start = tag.time(tag.get("start") ? "start" : "startTime");
      object.duration = tag.time("duration");
      object.importance = tag.integer("importance", 0, 10);
      object.dialogue = tag.integer("dialogue", 0, 2);
      take_with(&ElementReader::in_object, object);
    } else if (tag.name == "audioPackFormat") {
      PackFormat& pack = define(document_.packs, tag);
      pack.type = type_of(tag);
      pack.importance = tag.integer("importance", 0, 10);
      take_with(&ElementReader::in_pack, pack);
    } else if (tag.name == "audioChannelFormat") {
      channel_ = &define(document_.channels, tag);
      channel_->type = type_of(tag);
      take_with(&ElementReader::in_channel, *channel_);
    } else if (tag.name == "audioStreamFormat") {
      StreamFormat& stream = define(document_.streams, tag);
      stream.is_pcm = equal_ignoring_case(tag.get("formatDefinition").value_or("PCM"), "PCM") &&
                      parse_unsigned(tag.get("formatLabel").value_or("1"), 16) == 1U;
      take_with(&ElementReader::in_stream, stream);
    } else if (tag.name == "audioTrackFormat") {
      take_with(&ElementReader::in_track_format, define(document_.track_formats, tag));
    } else if (tag.name == "audioTrackUID") {
      take_with(&ElementReader::in_uid, define(document_.uids, tag));
    }
  }

  void in_programme(const Tag& tag, Programme& programme) {
    if (depth_ == 1 && tag.name == "audioContentIDRef") programme.contents.push_back(tag.ref());
    if (tag.name == "alternativeValueSetIDRef") programme.value_sets.push_back(tag.ref());
    if (tag.name == "audioProgrammeReferenceScreen")
      programme.screen.aspect_ratio = tag.number("aspectRatio", 0, 1000).value_or(1.78);
    if (depth_ == 2 && path_[1].name == "audioProgrammeReferenceScreen")
      read_screen(tag, programme.screen);
    if (depth_ == 2 && path_[1].name == "loudnessMetadata")
      read_loudness(tag, programme.loudness ? *programme.loudness : programme.loudness.emplace());
  }

  void in_content(const Tag& tag, Content& content) {
    if (depth_ != 1) return;
    if (tag.name == "audioObjectIDRef") content.objects.push_back(tag.ref());
    if (tag.name == "alternativeValueSetIDRef") content.value_sets.push_back(tag.ref());
    if (tag.name == "loudnessMetadata") content.has_loudness = true;
    if (tag.name != "dialogue") return;
    const std::optional<std::string_view> kind = tag.get("nonDialogueContentKind");
    if (tag.text == "1") content.kind = uri::dialog;
    if (tag.text == "0" && kind == "1") content.kind = uri::music;
    if (tag.text == "0" && kind == "2") content.kind = uri::effects;
  }

  /// `level` is the depth of the elements that the object or the alternativeValueSet holds.
  void in_values(const Tag& tag, std::size_t level, ValueSet& values) {
    if (path_[level].name == "audioObjectInteraction" && path_[0].flag("interact") != false) {
      if (!values.interaction) values.interaction = Interaction{};
      if (depth_ == level + 1) read_interaction(tag, path_[level], *values.interaction);
      if (depth_ == level && tag.flag("onOffInteract") == true) values.interaction->has_more = true;
    }
    if (depth_ != level) return;
    if (tag.name == "gain") values.gain = tag.gain();
    if (tag.name == "mute") values.is_muted = tag.is_set();
    if (tag.name != "positionOffset") return;
    if (!values.offset) values.offset = PositionOffset{};
    ear::Coordinates& offset = tag.coordinate() < 3 ? values.offset->polar : values.offset->room;
    offset[tag.coordinate() % 3] = tag.value(-360, 360);
  }

  void in_object(const Tag& tag, AudioObject& object) {
    if (path_[1].name == "alternativeValueSet") {
      const std::string id = key_of(path_[1].get("alternativeValueSetID").value_or(""));
      ValueSet& values = object.alternatives[id];
      if (depth_ > 1) in_values(tag, 2, values);
      if (tag.name == "audioObjectLabel") object.labels.emplace_back(tag.text);
      return;
    }
    in_values(tag, 1, object.values);
    if (depth_ != 1) return;
    if (tag.name == "audioPackFormatIDRef") object.packs.push_back(tag.ref());
    if (tag.name == "audioTrackUIDRef") object.uids.push_back(tag.ref());
    if (tag.name == "audioObjectIDRef") object.objects.push_back(tag.ref());
    if (tag.name == "audioComplementaryObjectIDRef") object.complements.push_back(tag.ref());
  }

  void in_pack(const Tag& tag, PackFormat& pack) {
    if (depth_ != 1) return;
    if (tag.name == "audioChannelFormatIDRef") pack.channels.push_back(tag.ref());
    if (tag.name == "audioPackFormatIDRef") pack.packs.push_back(tag.ref());
    if (tag.name == "inputPackFormatIDRef") pack.input = tag.ref();
    if (tag.name == "outputPackFormatIDRef") pack.output = tag.ref();
    if (tag.name == "encodePackFormatIDRef") pack.encoders.push_back(tag.ref());
    if (tag.name == "decodePackFormatIDRef") pack.decoders.push_back(tag.ref());
    if (tag.name == "normalization") pack.normalization = tag.text;
    if (tag.name == "nfcRefDist" && parse_number(tag.text) != 0.0)
      document_.repairs.add("a pack's nfcRefDist was ignored");
  }

  void in_channel(const Tag& tag, ChannelFormat& channel) {
    if (depth_ != 1 || tag.name != "frequency") return;
    (tag.get("typeDefinition") == "highPass" ? channel.high_pass : channel.low_pass) =
        tag.value(0, 1e9);
  }

  void in_stream(const Tag& tag, StreamFormat& stream) {
    if (tag.name == "audioChannelFormatIDRef") stream.channel = tag.ref();
    if (tag.name == "audioTrackFormatIDRef")
      stream_of_track_.emplace_back(tag.text, Ref{stream.id, tag.line});
  }

  void in_track_format(const Tag& tag, TrackFormat& format) {
    if (depth_ == 1 && tag.name == "audioStreamFormatIDRef") format.stream = tag.ref();
  }

  void in_uid(const Tag& tag, TrackUid& uid) {
    if (depth_ != 1) return;
    if (tag.name == "audioTrackFormatIDRef" || tag.name == "audioChannelFormatIDRef")
      uid.format = tag.ref();
    if (tag.name == "audioPackFormatIDRef") uid.pack = tag.ref();
  }

  Document& document_;
  bool is_inside_ = false;
  std::array<Tag, max_xml_depth> path_;
  std::size_t depth_ = 0;
  const Element* element_ = nullptr;
  Described* described_ = nullptr;
  std::function<void(const Tag&)> take_;
  ChannelFormat* channel_ = nullptr;
  Element block_element_;
  std::optional<BlockReader> block_;
  std::vector<std::pair<std::string, Ref>> stream_of_track_;
};

}  // namespace

bool read_elements(const ByteBlocks& next_block, Document& document) {
  ElementReader reader(document);
  try {
    read_xml(document.xml_name, next_block, reader);
  } catch (const FileError& error) {
    const std::string id = printable(reader.open_id().substr(0, 80));
    if (std::string_view(error.what()).find(id) != std::string_view::npos) throw;
    throw FileError(error.kind(), fmt::format("{} (in {})", error.what(), id));
  }
  reader.link_streams();
  return reader.has_found_adm;
}

}  // namespace mda::adm
