// A frame of MDA in human units (clauses 4 and 7).
//
// Ownership: the model owns nothing. Every string, list and sample is a view, so a frame can be
// built and copied without allocating. What a Decoder hands out lasts until its next step; what
// you give an Encoder or a Renderer need only last for the call.
// Threads: any number of threads may read one frame.
//
// An absent std::optional is absent from the stream, and means the default given beside it. The
// Encoder rounds each value to the nearest that the stream can hold.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "mda/basics.hpp"
#include "mda/export.h"
#include "mda/extensions.hpp"

namespace mda {

/// A packet of a kind that this library does not know.
struct UnknownPacket {
  Label kind;
  Bytes payload;
  /// How many of its parent's children precede it: entities in a slice, members in a group,
  /// assets and then slices in a frame.
  std::uint32_t position = 0;
};

/// What a newer writer added to a frame, a slice or an entity. It is written back in its place.
struct Unparsed {
  Bytes surplus;      ///< After the known fields of the packet that opens it.
  Bytes end_surplus;  ///< In the packet that closes it.
  List<UnknownPacket> packets;
};

/// 4.5.19
struct Position {
  std::optional<Degrees> azimuth;    ///< Positive to the right; any angle, wrapped. Default 0.
  std::optional<Degrees> elevation;  ///< -90 to 90. Default 0.
  std::optional<float> radius;       ///< 0 to 2. Default 1.
};

/// 4.5.17
struct ChannelGain {
  Label channel;
  Decibels gain;  ///< -63.75 to 0.
};

/// 4.5.16: on the target layout, these channels replace panning. With a null target it applies
/// wherever all the channels exist.
struct ChannelException {
  Label target;
  List<ChannelGain> gains;
};

/// 4.5.15: on the target layout, this position replaces the object's.
struct PositionException {
  Label target;
  Position position;
};

/// 4.5.10: which samples a fragment plays, and how loud.
struct Source {
  std::uint16_t asset = 0;                       ///< The id of an Asset of the same frame.
  std::optional<std::uint16_t> offset;           ///< Its first sample in this slice. Default 0.
  std::optional<Decibels> gain;                  ///< -102.5 to 25, or `silent`. Default 0.
  std::optional<std::string_view> external_uri;  ///< Audio outside the stream, in place of `asset`.
};

struct Entity;

/// 4.5.11
struct Object {
  Source source;
  std::optional<Position> position;   ///< Default: in front.
  std::optional<Degrees> aperture;    ///< 0 to 180. Default 0.
  std::optional<Degrees> divergence;  ///< 0 to 180. Default 0.
  std::optional<bool> coherent;       ///< False makes it diffuse. Default true.
  std::optional<Label> content_kind;  ///< uri::dialog, uri::effects, uri::music or your own.
  List<ChannelException> channel_exceptions;
  List<PositionException> position_exceptions;
};

/// 4.5.12
struct Lfe {
  Source source;
};

/// 4.5.7: all members play.
struct Group {
  List<Entity> members;
};

/// 4.5.8: one member plays, by default the first.
struct Switch {
  List<Entity> members;
};

/// 7.2.2
struct HoaChannel {
  Source source;
  std::optional<std::int16_t> number;             ///< ACN. Absent only under an adaptor matrix.
  std::optional<std::string_view> normalization;  ///< Default uri::n3d.
};

/// 7.2.3
struct HoaObject {
  std::int8_t order = 1;
  /// Turns the members into ACN/N3D: (order + 1)² rows, a column for each member, row by row.
  /// Elements lie between -32 and 32.
  List<float> adaptor_matrix;
  List<Entity> members;  ///< HoaChannels only.
};

/// 4.5.6: one thing in one slice. The same id in other slices is the same thing at other times.
struct Entity {
  std::uint32_t id = 0;
  std::variant<Object, Lfe, Group, Switch, HoaObject, HoaChannel> body;
  List<Extension> extensions;
  const Unparsed* unparsed = nullptr;
};

/// 6.2.5: a stretch of a frame in which the metadata is constant. A renderer ramps towards these
/// values across the slice, so they are the ones due at its end.
struct Slice {
  std::uint16_t duration = 0;  ///< Samples.
  List<Entity> entities;
  const Unparsed* unparsed = nullptr;
};

enum class Encoding : std::uint8_t { pcm24, pcm32, other };

/// Audio as it lies in a stream: `size` bytes that begin `bit` bits into `data[0]`.
struct PackedAudio {
  const std::byte* data = nullptr;
  std::uint32_t size = 0;
  std::uint8_t bit = 0;
};

/// 6.3.3: mono audio that belongs to one frame. With no samples it is a frame of silence.
struct Asset {
  std::uint16_t id = 0;
  Encoding encoding = Encoding::pcm24;
  /// A Decoder gives PackedAudio. Integers have full scale at 2³¹ whatever the encoding, and
  /// pcm24 keeps their top 24 bits. Floats have full scale at 1, and are rounded and clipped.
  std::variant<PackedAudio, std::span<const std::int32_t>, std::span<const float>> samples;
  Label other_encoding;  ///< The name of an Encoding::other, whose bytes are carried but not read.
  Bytes surplus;
};

/// 6.2.3: a stretch of a programme that can be decoded on its own.
struct Frame {
  std::string_view program_uri;  ///< At most 64 characters.
  std::uint32_t sample_rate = 48000;
  std::uint64_t offset = 0;    ///< Of the first sample, on the programme's timeline.
  std::uint16_t duration = 0;  ///< Samples: the sum of the slices.
  List<Extension> extensions;
  List<Asset> assets;
  List<Slice> slices;
  const Unparsed* unparsed = nullptr;
};

/// Further rules that a stream can be held to: Table 7.2, and the radius of 6.4.8.2.
enum class Profile : std::uint8_t { none, baseline, main, high, d_cinema };

/// The source of an object, an LFE or an HOA channel; otherwise null.
[[nodiscard]] inline const Source* source_of(const Entity& entity) noexcept {
  if (const auto* object = std::get_if<Object>(&entity.body)) return &object->source;
  if (const auto* lfe = std::get_if<Lfe>(&entity.body)) return &lfe->source;
  if (const auto* channel = std::get_if<HoaChannel>(&entity.body)) return &channel->source;
  return nullptr;
}

/// The members of a group, a switch or an HOA object; otherwise none.
[[nodiscard]] inline List<Entity> members_of(const Entity& entity) noexcept {
  if (const auto* group = std::get_if<Group>(&entity.body)) return group->members;
  if (const auto* choice = std::get_if<Switch>(&entity.body)) return choice->members;
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) return hoa->members;
  return {};
}

/// Empty unless this appearance of the entity carries a NameExtension.
[[nodiscard]] inline std::string_view name_of(const Entity& entity) noexcept {
  const auto* extension = find_extension<NameExtension>(entity.extensions);
  return extension != nullptr ? extension->name : std::string_view{};
}

/// 0 for silence and for Encoding::other.
[[nodiscard]] MDA_API std::size_t sample_count(const Asset& asset) noexcept;

/// Fills `out` from sample `first` on, scaled as Asset::samples describes. Past the end: zeros.
MDA_API void read_samples(const Asset& asset, std::size_t first, std::span<float> out) noexcept;
MDA_API void read_samples(const Asset& asset, std::size_t first,
                          std::span<std::int32_t> out) noexcept;

}  // namespace mda
