#include "inspect/summary.hpp"

#include <algorithm>

#include "codec/wire.hpp"
#include "formats/metadata/metadata_writer.hpp"
#include "model/copy.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

constexpr std::size_t max_programs = 1000;
constexpr std::size_t max_entities = 20000;

void write_entities(JsonWriter& json, std::string_view key,
                    const std::vector<const EntitySummary*>& entities,
                    const ProgramSummary& program) {
  json.key(key).array(entities, [&](const EntitySummary* entity) {
    json.new_line().object([&] {
      json.field("type", entity_type_words[entity->first.body.index()]);
      json.field("id", entity->first.id);
      if (!entity->name.empty()) json.field("name", entity->name);
      json.field("start", program.seconds(entity->seen.begin));
      json.field("end", program.seconds(entity->seen.end));
      if (source_of(entity->first) != nullptr) return json.field("moves", entity->moves);
      write_entities(json, "members", entity->members, program);
    });
  });
}

}  // namespace

void Summary::add(Decoder::Step step, const Decoder& decoder) {
  if (step == Decoder::Step::gap) waiting_gap_ += decoder.gap();
  if (step != Decoder::Step::frame) return;
  count_bytes(decoder.frame(), decoder.bytes());
  add_frame(decoder.frame());
}

void Summary::finish(std::uint64_t stream_size) {
  bytes.other += stream_size - std::min(stream_size, bytes.total());
  if (!programs.empty()) add_waiting_gap();
}

const EntitySummary* Summary::find(std::uint32_t id) const {
  const auto found = by_id_.find(id);
  return found != by_id_.end() ? found->second : nullptr;
}

void Summary::add_waiting_gap() {
  programs.back().samples += waiting_gap_;
  programs.back().missing_samples += waiting_gap_;
  waiting_gap_ = 0;
}

void Summary::count_bytes(const Frame& frame, Bytes frame_bytes) {
  for (wire::PacketExtent packet; !frame_bytes.empty();
       frame_bytes = frame_bytes.subspan(packet.size)) {
    packet = wire::measure_packet(frame_bytes);
    const bool is_header = packet.kind == wire::PacketKind::frame_header ||
                           packet.kind == wire::PacketKind::frame_end ||
                           packet.kind == wire::PacketKind::asset;
    (packet.kind == wire::PacketKind::unknown ? bytes.other
     : is_header                              ? bytes.headers
                                              : bytes.slices) += packet.size;
  }
  for (const Asset& asset : frame.assets) {
    const std::uint32_t size = std::get<PackedAudio>(asset.samples).size;
    bytes.audio += size;
    bytes.headers -= size;
  }
}

void Summary::add_frame(const Frame& frame) {
  if (continuity_.starts_program_with(frame)) {
    if (!programs.empty()) add_waiting_gap();
    is_full_ = programs.size() == max_programs;
    is_complete = is_complete && !is_full_;
    by_id_.clear();
    if (is_full_) return;
    programs.push_back({.uri = std::string(frame.program_uri),
                        .sample_rate = frame.sample_rate,
                        .first_offset = frame.offset,
                        .extensions = deep_copy(frame.extensions, arena_)});
  }
  if (is_full_) return;
  add_waiting_gap();
  ProgramSummary& program = programs.back();
  if (program.frames++ != 0)
    program.shortest_frame = std::min(program.shortest_frame, program.last_frame);
  program.last_frame = frame.duration;
  program.longest_frame = std::max(program.longest_frame, frame.duration);
  for (const Asset& asset : frame.assets) {
    program.has_pcm24 = program.has_pcm24 || asset.encoding == Encoding::pcm24;
    program.has_pcm32 = program.has_pcm32 || asset.encoding == Encoding::pcm32;
  }
  for (const Slice& slice : frame.slices) {
    ++program.slices;
    program.complexity.add(slice);
    add_entities(slice.entities, program.entities,
                 {program.samples, program.samples + slice.duration}, 0);
    program.samples += slice.duration;
  }
}

void Summary::add_entities(List<Entity> entities, std::vector<const EntitySummary*>& siblings,
                           Interval slice, std::uint32_t depth) {
  for (const Entity& entity : entities) {
    auto found = by_id_.find(entity.id);
    if (found == by_id_.end()) {
      // Entities that change parents could otherwise chain into a tree of any depth.
      const bool has_room = entities_.size() < max_entities && depth <= Limits{}.nesting;
      is_complete = is_complete && has_room;
      if (!has_room) continue;
      Entity bare = entity;
      set_members(bare, {});
      found = by_id_
                  .emplace(entity.id,
                           &entities_.emplace_back(EntitySummary{
                               deep_copy(bare, arena_), {}, {}, slice, motion_of(entity), depth}))
                  .first;
      siblings.push_back(found->second);
    }
    EntitySummary& known = *found->second;
    known.seen.end = slice.end;
    const Motion motion = motion_of(entity);
    known.moves = known.moves || motion != known.motion;
    known.changes_direction = known.changes_direction || motion.azimuth != known.motion.azimuth ||
                              motion.elevation != known.motion.elevation;
    if (known.name.empty()) known.name = name_of(entity);
    add_entities(members_of(entity), known.members, slice, known.depth + 1);
  }
}

void write_bytes(JsonWriter& json, const ByteShares& bytes) {
  json.new_line().key("bytes").object([&] {
    json.field("total", bytes.total());
    json.field("audio", bytes.audio);
    json.field("headers", bytes.headers);
    json.field("metadata", bytes.slices);
    json.field("other", bytes.other);
  });
}

void write_summary(JsonWriter& json, const Summary& summary) {
  json.object([&] {
    json.key("programs").array(summary.programs, [&](const ProgramSummary& program) {
      json.new_line().object([&] {
        json.field("programURI", program.uri);
        json.field("sampleRate", program.sample_rate);
        json.field("samples", program.samples);
        json.field("seconds", program.seconds(program.samples));
        json.field("missingSamples", program.missing_samples);
        json.field("frameCount", program.frames);
        json.field("sliceCount", program.slices);
        json.field("mostObjects", program.complexity.max_objects);
        if (const auto* extension = find_extension<ProgramExtension>(program.extensions))
          write_fields(json, *extension);
        write_entities(json, "tree", program.entities, program);
      });
    });
    write_bytes(json, summary.bytes);
    json.field("complete", summary.is_complete);
  });
}

}  // namespace mda
