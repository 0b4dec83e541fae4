#include "formats/dump/dump.hpp"
#include "formats/metadata/metadata_reader.hpp"
#include "model/edit.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

std::uint16_t short_number(const Value& value) {
  return static_cast<std::uint16_t>(value.integer(0, UINT16_MAX));
}
std::uint8_t byte_number(const Value& value) {
  return static_cast<std::uint8_t>(value.integer(0, UINT8_MAX));
}

class DumpItemReader {
 public:
  void read(const Node& node, FrameConsumer& consumer) {
    arena_.reset();
    Fields fields({node, ""});
    if (const auto value = fields.get("unknownPacket")) {
      const UnknownPacket packet =
          MetadataReader::with_fields(*value, [this](Fields& parts) { return read_packet(parts); });
      fields.finish();
      return consumer.packet(packet);
    }
    const Frame frame{
        metadata_.text(fields.require("programURI")),
        static_cast<std::uint32_t>(fields.require("sampleRate").integer(1, INT32_MAX)),
        fields.require("offset").large_count(),
        short_number(fields.require("duration")),
        extensions(fields),
        metadata_.list(fields.get("assets"), [this](Fields& item) { return asset(item); }),
        metadata_.list(fields.get("slices"),
                       [this](Fields& item) {
                         return Slice{short_number(item.require("duration")),
                                      entities(item, "entities"), unparsed(item)};
                       }),
        unparsed(fields)};
    fields.finish();
    try {
      consumer.frame(frame);
    } catch (const FileError& error) {
      if (error.kind() != Failure::bad_input) throw;
      node.refuse(error.what());
    }
  }

 private:
  UnknownPacket read_packet(Fields& fields) const {
    return {metadata_.label(fields.require("kind")), metadata_.bytes(fields.get("payload"))};
  }

  const Unparsed* unparsed(Fields& fields) {
    return arena_.make(
        Unparsed{metadata_.bytes(fields.get("surplus")), metadata_.bytes(fields.get("endSurplus")),
                 metadata_.list(fields.get("unknownPackets"), [this](Fields& item) {
                   UnknownPacket packet = read_packet(item);
                   packet.position =
                       static_cast<std::uint32_t>(item.require("after").integer(0, UINT32_MAX));
                   return packet;
                 })});
  }

  Extension extension(Fields& fields) const {
    const auto with_surplus = [&](auto known) {
      known.surplus = metadata_.bytes(fields.get("surplus"));
      return Extension{known};
    };
    const std::string_view type =
        extension_type_words[fields.require("type").choice(extension_type_words)];
    if (type == "unknown") return metadata_.unknown_extension(fields);
    if (type == "name") return NameExtension{metadata_.text(fields.require("name"))};
    if (type == "group") return with_surplus(metadata_.group_extension(fields));
    if (type == "entity") return with_surplus(metadata_.entity_extension(fields));
    if (type == "object") return with_surplus(metadata_.object_extension(fields));
    ProgramExtension program = metadata_.program_extension(fields);
    if (const auto complexity = fields.get("complexity")) {
      program.complexity = MetadataReader::with_fields(*complexity, [](Fields& parts) {
        return Complexity{parts.get("maxNumberObjects", byte_number),
                          parts.get("minFragmentLength", byte_number),
                          parts.get("hoa", [](const Value& value) { return value.flag(); })};
      });
    }
    return with_surplus(program);
  }

  List<Extension> extensions(Fields& fields) const {
    return metadata_.list(fields.get("extensions"),
                          [this](Fields& item) { return extension(item); });
  }

  Asset asset(Fields& fields) const {
    constexpr Word encodings[] = {{"PCM24", "PCM24"}, {"PCM32", "PCM32"}};
    Asset result{.id = short_number(fields.require("id")),
                 .surplus = metadata_.bytes(fields.get("surplus"))};
    result.other_encoding = metadata_.label(fields.require("encoding"), encodings);
    const std::string_view word = result.other_encoding.uri();
    result.encoding = word == "PCM24"   ? Encoding::pcm24
                      : word == "PCM32" ? Encoding::pcm32
                                        : Encoding::other;
    const std::optional<Value> data = fields.get("data");
    const std::optional<Value> size = fields.get("bytes");
    if (!data && size && size->large_count() != 0)
      fields.refuse("this asset has no audio; make the dump with mdadump --json --audio");
    const Bytes bytes = metadata_.bytes(data);
    result.samples = PackedAudio{bytes.data(), static_cast<std::uint32_t>(bytes.size())};
    return result;
  }

  Entity entity(Fields& fields) {
    Entity result = entity_of_type(fields.require("type").choice(entity_type_words));
    result.id = static_cast<std::uint32_t>(fields.require("id").integer(0, UINT32_MAX));
    metadata_.read_body(fields, result);
    result.extensions = extensions(fields);
    result.unparsed = unparsed(fields);
    if (Source* source = editable_source(result); source == nullptr) {
      set_members(result, entities(fields, "members"));
    } else if (!source->external_uri) {
      source->asset = short_number(fields.require("asset"));
      source->offset = fields.get("assetOffset", short_number);
    }
    return result;
  }

  List<Entity> entities(Fields& fields, std::string_view key) {
    return metadata_.list(fields.get(key), [this](Fields& item) { return entity(item); });
  }

  Arena arena_;
  MetadataReader metadata_{arena_};
};

void check_version(Fields& top) {
  const std::optional<Value> version = top.get("version");
  if (version && version->integer(1, INT32_MAX) > dump_version)
    version->refuse("this dump is from a later release; this one reads version 1");
}

/// Stops the parser, which has no other way out.
struct Enough : std::exception {};

class DumpSource : public FrameSource {
 public:
  explicit DumpSource(InputFile file) : file_(std::move(file)) {}

  [[nodiscard]] bool can_play_twice() const override { return file_.size().has_value(); }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    DumpItemReader reader;
    Document document(file_.name(), {"frames", [&](const Node& root, const Node& item) {
                                       Fields so_far({root, ""});
                                       check_version(so_far);
                                       if (consumer.is_done()) throw Enough();
                                       reader.read(item, consumer);
                                     }});
    try {
      parse_json(file_, document,
                 [&](std::uint64_t bytes) { pass.log.progress(bytes, file_.size().value_or(0)); });
    } catch (const Enough&) {
      return;
    }
    Fields top({document.root(), ""});
    check_version(top);
    for (const Value& stray : top.require("frames").items()) stray.refuse("expected a frame");
    for (const std::string_view information :
         {"format", "file", "summary", "measured", "valid", "errors", "warnings", "findings"}) {
      static_cast<void>(top.get(information));
    }
    top.finish();
  }

  InputFile file_;
};

}  // namespace

bool is_dump(std::string_view start_of_text) {
  const std::string text = lowered(after_json_comments(start_of_text));
  return text.starts_with('{') && text.contains(json_string(dump_format)) &&
         text.contains("\"frames\"");
}

std::unique_ptr<FrameSource> read_dump(const InputFile& file) {
  return std::make_unique<DumpSource>(file);
}

}  // namespace mda
