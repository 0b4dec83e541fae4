// From the structs of mda.h to the model.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "bits/arena.hpp"
#include "c/bridge.hpp"
#include "mda/live.hpp"
#include "mda/model.hpp"

namespace mda {

/// Converts the argument of one call. The result views the caller's memory and the arena, and may
/// be used only if finish() gives MDA_OK.
///
/// It checks what the model could not express, such as a null pointer or a field on the wrong type
/// of entity. The rules of the stream are left to the encoder. The first mistake is reported and
/// latched, so the conversions need no checks between them.
class FromC {
 public:
  /// Resets the arena.
  FromC(const CSettings& settings, std::uint32_t nesting, Arena& arena) noexcept;

  [[nodiscard]] Entity entity(const mda_entity* given);
  [[nodiscard]] LiveEncoder::Bed bed(const mda_bed* given);
  [[nodiscard]] List<Extension> program(const mda_program* given);

  [[nodiscard]] mda_status finish() const noexcept;

 private:
  /// An entity whose members are being converted.
  struct Parent {
    const mda_entity* entity;
    const Parent* parent;
    std::uint32_t depth;
  };

  Entity entity(const mda_entity* given, const Parent* parent);
  List<Entity> members(const mda_entity& in, const Parent& self);
  void check_fields_suit_type(const mda_entity& in);
  Source source(const mda_entity& in);
  Object object(const mda_entity& in);
  std::optional<Label> content_kind(const mda_entity& in);
  void route_to_loudspeaker(const char* name, Object& object);
  ChannelException channel_exception(const mda_channel_exception& in);
  HoaObject hoa_object(const mda_entity& in, const Parent& self);
  HoaChannel hoa_channel(const mda_entity& in);

  List<Extension> entity_extensions(const mda_entity& in);
  ObjectExtension object_extension(const mda_entity& in);
  GroupExtension group_extension(const mda_entity& in);
  std::optional<Loudness> loudness(const mda_loudness& in, std::string_view usual_units);
  LoudnessProfile loudness_profile(const mda_loudness_profile& in);
  std::optional<Drc> drc(const mda_program& in);
  DrcProfile drc_profile(const mda_drc_profile& in);
  List<Extension> with_private(std::span<const Extension> known, const mda_extension* extensions,
                               std::size_t count);

  // After a mistake, these give something empty.
  template <class Struct>
  std::optional<Struct> sized(const Struct* given, std::string_view field);
  template <class Item>
  std::span<const Item> items(const Item* first, std::size_t count, std::string_view field);
  template <class Out, class Item, class Convert>
  List<Out> converted(std::span<const Item> list, const Convert& convert);
  std::optional<Bytes> bytes(const std::uint8_t* first, std::size_t size, std::string_view field);
  std::string_view required_text(const char* text, std::string_view field);

  void fail(const char* message, const Detail& detail);
  [[nodiscard]] bool has_stopped() const { return has_failed_ || arena_.exhausted(); }

  const CSettings& settings_;
  std::uint32_t nesting_;
  Arena& arena_;
  std::optional<std::uint32_t> entity_id_;
  bool has_failed_ = false;
};

}  // namespace mda
