#include <vector>

#include "formats/dump/dump.hpp"
#include "formats/metadata/metadata_writer.hpp"
#include "mda/ssl/types.hpp"

namespace mda {
namespace {

void dump_extensions(JsonWriter& json, List<Extension> extensions) {
  write_list(json, "extensions", extensions, [&](const Extension& extension) {
    json.field("type", extension_type_words[extension.index()]);
    const auto* program = std::get_if<ProgramExtension>(&extension);
    if (program != nullptr && program->complexity)
      json.key("complexity").object([&] { write_fields(json, *program->complexity); });
    std::visit(
        [&](const auto& held) {
          write_fields(json, held);
          if constexpr (requires { held.surplus; }) write_bytes(json, "surplus", held.surplus);
        },
        extension);
  });
}

void dump_packet(JsonWriter& json, const UnknownPacket& packet) {
  write_label(json.key("kind"), packet.kind);
  write_bytes(json, "payload", packet.payload);
}

void dump_unparsed(JsonWriter& json, const Unparsed* unparsed) {
  if (unparsed == nullptr) return;
  write_bytes(json, "surplus", unparsed->surplus);
  write_bytes(json, "endSurplus", unparsed->end_surplus);
  write_list(json, "unknownPackets", unparsed->packets, [&](const UnknownPacket& packet) {
    json.field("after", packet.position);
    dump_packet(json, packet);
  });
}

void dump_entities(JsonWriter& json, std::string_view key, List<Entity> entities) {
  json.key(key).array(entities, [&](const Entity& entity) {
    json.new_line().object([&] {
      json.field("type", entity_type_words[entity.body.index()]);
      json.field("id", entity.id);
      const Source* source = source_of(entity);
      if (source != nullptr && !source->external_uri) {
        json.field("asset", source->asset);
        json.field("assetOffset", source->offset);
      }
      write_body(json, entity);
      dump_extensions(json, entity.extensions);
      dump_unparsed(json, entity.unparsed);
      if (source == nullptr) dump_entities(json, "members", members_of(entity));
    });
  });
}

void dump_asset(JsonWriter& json, const Asset& asset, Audio audio) {
  json.field("id", asset.id);
  json.key("encoding");
  asset.encoding == Encoding::other
      ? write_label(json, asset.other_encoding)
      : json.value(asset.encoding == Encoding::pcm24 ? "PCM24" : "PCM32");
  const auto& packed = std::get<PackedAudio>(asset.samples);
  json.field("bytes", packed.size);
  write_bytes(json, "surplus", asset.surplus);
  if (audio == Audio::unwanted) return;
  std::vector<std::byte> aligned(packed.size);
  ssl::ByteView(packed.data, packed.size, packed.bit).copy_to(aligned.data());
  write_bytes(json, "data", aligned);
}

}  // namespace

void write_frame(JsonWriter& json, const Frame& frame, Audio audio) {
  json.new_line().object([&] {
    json.field("programURI", frame.program_uri);
    json.field("sampleRate", frame.sample_rate);
    json.field("offset", frame.offset);
    json.field("duration", frame.duration);
    dump_extensions(json.new_line(), frame.extensions);
    dump_unparsed(json, frame.unparsed);
    json.new_line().key("assets").array(frame.assets, [&](const Asset& asset) {
      json.new_line().object([&] { dump_asset(json, asset, audio); });
    });
    json.new_line().key("slices").array(frame.slices, [&](const Slice& slice) {
      json.new_line().object([&] {
        json.field("duration", slice.duration);
        dump_unparsed(json, slice.unparsed);
        dump_entities(json, "entities", slice.entities);
      });
    });
  });
}

void write_packet(JsonWriter& json, const UnknownPacket& packet) {
  json.new_line().object(
      [&] { json.key("unknownPacket").object([&] { dump_packet(json, packet); }); });
}

}  // namespace mda
