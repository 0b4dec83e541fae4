/// @file
/// A frame of MDA in human units (clauses 4 and 7). A Frame holds assets, which are its audio, and
/// slices, whose entities say how to play that audio.
///
/// - Ownership: the model owns nothing. Every string, list and sample is a view, so a frame can be
///   built and copied without allocating. What a Decoder hands out lasts until its next step; what
///   you give an Encoder or a Renderer need only last for the call.
/// - Threads: any number of threads may read one frame. No function here allocates or fails.
///
/// An absent std::optional is absent from the stream, and means the default given beside it. The
/// Encoder rounds each value to the nearest that the stream can hold, and refuses a frame that has
/// one out of range.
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
  Label kind;     ///< To be encoded, it must be a local label that no known packet has.
  Bytes payload;  ///< What follows the packet's kind and length.
  /// How many of its parent's children precede it: entities in a slice, members in a group,
  /// assets and then slices in a frame.
  std::uint32_t position = 0;
};

/// What a newer writer added to a frame, a slice or an entity. It is written back in its place.
struct Unparsed {
  Bytes surplus;                ///< The bytes after the known fields of the packet that opens it.
  Bytes end_surplus;            ///< The bytes in the packet that closes it.
  List<UnknownPacket> packets;  ///< The unknown packets among its children.
};

/// A place, as seen from the listener (4.5.19).
struct Position {
  /// The angle from the front, positive to the right. Any angle is wrapped. Default 0.
  std::optional<Degrees> azimuth;
  /// The angle above the horizon, from -90 to 90. Default 0.
  std::optional<Degrees> elevation;
  /// The distance, from 0 to 2, where the loudspeakers are at 1. Default 1.
  std::optional<float> radius;
};

/// One loudspeaker's share of an object (4.5.17).
struct ChannelGain {
  Label channel;  ///< The loudspeaker, by its Loudspeaker::uri.
  Decibels gain;  ///< From -63.75 to 0, in steps of 0.25.
};

/// On the target layout, these channels replace panning (4.5.16).
struct ChannelException {
  /// The layout, by its Layout::soundfield. If null, it is any that has all the channels.
  Label target;
  List<ChannelGain> gains;  ///< A renderer scales them to unit power.
};

/// On the target layout, this position replaces the object's (4.5.15).
struct PositionException {
  /// The layout, by its Layout::soundfield. If null, it is any that no other exception suits.
  Label target;
  Position position;  ///< It replaces the whole position, so what is absent has its default.
};

/// Which samples an entity plays in one slice, and how loud (4.5.10).
struct Source {
  std::uint16_t asset = 0;  ///< The id of an Asset of the same frame.
  /// The sample of the asset at which this slice starts. Default 0.
  std::optional<std::uint16_t> offset;
  /// From -102.5 to 25 in steps of 0.25, or mda::silent. Default 0.
  std::optional<Decibels> gain;
  /// Audio outside the stream, in place of `asset`. A Renderer plays silence for it.
  std::optional<std::string_view> external_uri;
};

struct Entity;

/// A mono sound with a place and a size (4.5.11).
struct Object {
  Source source;                     ///< Its audio.
  std::optional<Position> position;  ///< Its centre. By default it is in front.
  /// Half the angle of the cone that it fills, from 0 to 180. Default 0.
  std::optional<Degrees> aperture;
  /// Half the horizontal arc that it is spread over, from 0 to 180. Default 0.
  std::optional<Degrees> divergence;
  std::optional<bool> coherent;       ///< False makes it diffuse. Default true.
  std::optional<Label> content_kind;  ///< uri::dialog, uri::effects, uri::music or your own.
  /// The layouts on which it goes straight to loudspeakers.
  List<ChannelException> channel_exceptions;
  /// The layouts on which it is somewhere else. No two exceptions may have the same target.
  List<PositionException> position_exceptions;
};

/// Low-frequency effects (4.5.12). On a layout with no LFE loudspeaker they are left out.
struct Lfe {
  Source source;  ///< Its audio.
};

/// Entities that belong together, such as the channels of a bed (4.5.7).
struct Group {
  List<Entity> members;  ///< All of them play.
};

/// Alternatives, such as languages, among which a listener chooses (4.5.8).
struct Switch {
  List<Entity> members;  ///< One of them plays, by default the first. There must be at least one.
};

/// One signal of an HoaObject (7.2.2).
struct HoaChannel {
  Source source;  ///< Its audio.
  /// Its Ambisonic Channel Number (ACN). It may be absent only under an adaptor matrix.
  std::optional<std::int16_t> number;
  /// uri::n3d, uri::sn3d, uri::n2d, uri::sn2d or uri::fuma. The default is uri::n3d.
  std::optional<std::string_view> normalization;
};

/// A sound field in higher-order Ambisonics (7.2.3).
struct HoaObject {
  std::int8_t order = 1;  ///< From 0 to Limits::hoa_order.
  /// An optional matrix that turns the members into ACN/N3D. It has (order + 1)² rows and a column
  /// for each member, and is stored row by row. Elements lie between -32 and 32.
  List<float> adaptor_matrix;
  List<Entity> members;  ///< Each must be an HoaChannel.
};

/// One thing in one slice (4.5.6).
struct Entity {
  /// The same id in other slices is the same thing at other times. An id appears once in a slice,
  /// and keeps its type for the whole programme.
  std::uint32_t id = 0;
  /// What it is. By default it is an Object.
  std::variant<Object, Lfe, Group, Switch, HoaObject, HoaChannel> body;
  List<Extension> extensions;          ///< Its name and other metadata: see extensions.hpp.
  const Unparsed* unparsed = nullptr;  ///< What a newer writer added, or null.
};

/// A stretch of a frame in which the metadata is constant (6.2.5). A renderer ramps towards these
/// values across the slice, so they are the ones due at its end.
struct Slice {
  std::uint16_t duration = 0;          ///< Its length in samples.
  List<Entity> entities;               ///< The top-level entities. With none, it is silent.
  const Unparsed* unparsed = nullptr;  ///< What a newer writer added, or null.
};

/// How an Asset's samples are stored in the stream.
enum class Encoding : std::uint8_t {
  pcm24,  ///< Integers of 24 bits.
  pcm32,  ///< Integers of 32 bits.
  other   ///< An encoding that this library carries but cannot read, and so plays as silence.
};

/// Audio as it lies in a stream, where it may start in the middle of a byte. To get at the samples,
/// call read_samples().
struct PackedAudio {
  const std::byte* data = nullptr;  ///< The byte in which it starts.
  std::uint32_t size = 0;           ///< Its length in bytes. Unless `bit` is 0, it spans one more.
  std::uint8_t bit = 0;             ///< How many bits of `data[0]` come before it, from 0 to 7.
};

/// Mono audio that belongs to one frame (6.3.3). With no samples it is a frame of silence.
struct Asset {
  std::uint16_t id = 0;                 ///< What a Source calls it. It is unique in its frame.
  Encoding encoding = Encoding::pcm24;  ///< How the stream stores it.
  /// The audio, which a Decoder gives as PackedAudio. Integers have full scale at 2³¹ whatever the
  /// encoding, and pcm24 keeps their top 24 bits. Floats have full scale at 1, and an Encoder
  /// rounds and clips them.
  std::variant<PackedAudio, std::span<const std::int32_t>, std::span<const float>> samples;
  Label other_encoding;  ///< The name of an Encoding::other.
  Bytes surplus;         ///< What a newer writer put after the known fields. It is written back.
};

/// A stretch of a programme that can be decoded on its own (6.2.3).
struct Frame {
  std::string_view program_uri;        ///< The URI of its programme, of at most 64 characters.
  std::uint32_t sample_rate = 48000;   ///< In hertz. An Encoder takes only 48000 and 96000.
  std::uint64_t offset = 0;            ///< Its start on the programme's timeline, in samples.
  std::uint16_t duration = 0;          ///< Its length in samples: the sum of its slices' lengths.
  List<Extension> extensions;          ///< What it says of the whole programme.
  List<Asset> assets;                  ///< The audio that its entities play.
  List<Slice> slices;                  ///< Its metadata, in order of time.
  const Unparsed* unparsed = nullptr;  ///< What a newer writer added, or null.
};

/// Further rules that a stream can be held to (Table 7.2). Each object, LFE and HOA channel counts
/// as one object, and a switch counts as its largest member.
enum class Profile : std::uint8_t {
  none,      ///< There are no further rules.
  baseline,  ///< At most 4 objects sound at once.
  main,      ///< At most 16 objects sound at once.
  high,      ///< At most 26 objects sound at once.
  d_cinema   ///< Every radius is 1 (6.4.8.2).
};

/// The source of an object, an LFE or an HOA channel, or else null. It points into the entity.
[[nodiscard]] inline const Source* source_of(const Entity& entity) noexcept {
  if (const auto* object = std::get_if<Object>(&entity.body)) return &object->source;
  if (const auto* lfe = std::get_if<Lfe>(&entity.body)) return &lfe->source;
  if (const auto* channel = std::get_if<HoaChannel>(&entity.body)) return &channel->source;
  return nullptr;
}

/// The members of a group, a switch or an HOA object. For any other entity the list is empty.
[[nodiscard]] inline List<Entity> members_of(const Entity& entity) noexcept {
  if (const auto* group = std::get_if<Group>(&entity.body)) return group->members;
  if (const auto* choice = std::get_if<Switch>(&entity.body)) return choice->members;
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) return hoa->members;
  return {};
}

/// The name in the entity's NameExtension, or else an empty one. Usually only its first appearance
/// in a frame has a name.
[[nodiscard]] inline std::string_view name_of(const Entity& entity) noexcept {
  const auto* extension = find_extension<NameExtension>(entity.extensions);
  return extension != nullptr ? extension->name : std::string_view{};
}

/// The number of samples in the asset. It is 0 for silence and for Encoding::other.
[[nodiscard]] MDA_API std::size_t sample_count(const Asset& asset) noexcept;

/// Fills `out` from sample `first` on, with full scale at 1. Past the asset's end it writes zeros.
MDA_API void read_samples(const Asset& asset, std::size_t first, std::span<float> out) noexcept;
/// The same for integers, with full scale at 2³¹.
MDA_API void read_samples(const Asset& asset, std::size_t first,
                          std::span<std::int32_t> out) noexcept;

}  // namespace mda
