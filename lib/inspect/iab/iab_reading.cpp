#include "inspect/iab/iab_reading.hpp"

#include <algorithm>

#include "formats/iab/container/damage.hpp"
#include "formats/iab/import/conditions.hpp"
#include "formats/iab/syntax/bed_channels.hpp"
#include "formats/mda/stream_writer.hpp"

namespace mda {
namespace {

class FrameDiscarder : public FrameConsumer {
 public:
  void frame(const Frame& /*frame*/) override {}
};

}  // namespace

IabReading::IabReading(Input& input, FindingList& findings, NotedFindings::Passed passed)
    : input_(input), notes_(findings, input.name(), input.log, passed) {}

SourcePointer IabReading::open() {
  return iab::read_frames(input_.file(), {.watcher = this}, losses_);
}

void IabReading::read(Audio audio) {
  FrameDiscarder discarder;
  open()->play(discarder, {log_, audio});
}

void IabReading::read_as_mda(const StepVisitor& visit) {
  decode_source(*as_stored(open(), input_.name()), input_.name(), log_, {}, visit);
}

void IabReading::found(const iab::RawFrame& raw, std::string_view container) {
  summary_.container = container;
  summary_.frames = raw.index + 1;
}

void IabReading::imported(const iab::RawFrame& raw, const iab::syntax::IAFrame& frame,
                          const iab::Timing& timing, std::uint16_t frame_size) {
  summary_.timing = timing;
  summary_.whole_samples += frame_size;
  summary_.add(frame, raw.index, raw.bytes.size());

  // A player passes over all of these. But IAB has no CRC, so they may be the only sign of damage.
  if ((frame.bit_depth == 0 ? 16 : 24) != summary_.bit_depth) {
    report(raw, frame.bit_position, Severity::error, "iab-bit-depth",
           "the bit depth differs from that of the first frame");
  }
  std::set<std::uint32_t> bed_ids;
  std::set<std::uint32_t> object_ids;
  const auto check = [&](const auto* definition, std::set<std::uint32_t>& ids) {
    if (definition == nullptr) return;
    if (!ids.insert(definition->meta_id).second) {
      report(raw, definition->bit_position, Severity::warning, "iab-repeated-id",
             fmt::format("two elements of one kind have the MetaID {}", definition->meta_id));
    }
    check_definition(raw, *definition);
  };
  for (const iab::FrameChild& child : frame.children) {
    check(child.bed, bed_ids);
    check(child.object, object_ids);
    check_unknown(raw, child.unknown);
  }
}

template <class Definition>
void IabReading::check_definition(const iab::RawFrame& raw, const Definition& definition) {
  const auto warn = [&](std::string_view code, const std::string& cause) {
    report(raw, definition.bit_position, Severity::warning, code, cause);
  };
  if (iab::is_reserved(definition.use_case))
    warn("iab-reserved",
         fmt::format("the use case {:#04x} is reserved", definition.use_case.value_or(0)));
  if (!definition.surplus.empty()) {
    warn("iab-unknown-element", fmt::format("an element has {} after its last field",
                                            counted(definition.surplus.size(), "byte")));
  }
  for (const auto& child : definition.children) check_unknown(raw, child.unknown);

  if constexpr (std::same_as<Definition, iab::BedDefinition>) {
    for (const iab::syntax::BedChannel& channel : definition.channels) {
      if (iab::bed_channel_kind(channel.channel_id) == nullptr)
        warn("iab-reserved", fmt::format("the channel id {:#04x} is reserved", channel.channel_id));
    }
    for (const iab::BedChild& child : definition.children) {
      if (const iab::BedDefinition* bed = child.bed) check_definition(raw, *bed);
    }
  } else {
    for (const iab::ObjectChild& child : definition.children) {
      if (const iab::ObjectDefinition* object = child.object) check_definition(raw, *object);
    }
  }
}

void IabReading::check_unknown(const iab::RawFrame& raw,
                               const iab::syntax::UnknownElement* unknown) {
  if (unknown == nullptr) return;
  report(raw, unknown->bit_position, Severity::warning, "iab-unknown-element",
         fmt::format("an element with the id {:#x} is unknown or out of place", unknown->id));
}

void IabReading::report(const iab::RawFrame& raw, std::uint64_t bit_position, Severity severity,
                        std::string_view code, std::string_view cause) {
  iab::report_damage(log_, {raw.file, raw.index, raw.byte_offset + bit_position / 8}, code, cause,
                     severity);
}

void expect_no_profile_for_iab(const Input& input, Profile profile) {
  if (profile != Profile::none)
    bad_usage(input.name() + ": --profile names profiles of MDA, and this is IAB");
}

}  // namespace mda
