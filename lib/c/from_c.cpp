// A plain C value that equals the standard's default is left out of the stream, to save its bits.
#include "c/from_c.hpp"

#include <algorithm>
#include <array>

#include "c/struct_sizes.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

static_assert(uri::bed == MDA_URI_BED && uri::lufs == MDA_URI_LUFS && uri::lkfs == MDA_URI_LKFS &&
              uri::dbtp == MDA_URI_DBTP && uri::lu == MDA_URI_LU && uri::fuma == MDA_URI_FUMA &&
              uri::n3d == MDA_URI_N3D && uri::sn3d == MDA_URI_SN3D && uri::n2d == MDA_URI_N2D &&
              uri::sn2d == MDA_URI_SN2D);

template <class Unit>
std::optional<Unit> unless_default(float value, float standard = 0) {
  return value != standard ? std::optional(Unit{value}) : std::nullopt;
}

template <class Value>
std::optional<Value> unless_null(const Value* value) {
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

std::optional<std::string_view> text_unless_null(const char* text) {
  return text != nullptr ? std::optional<std::string_view>(text) : std::nullopt;
}

Position position_from_c(float azimuth, float elevation, float radius) {
  return {unless_default<Degrees>(azimuth), unless_default<Degrees>(elevation),
          unless_default<float>(radius, 1)};
}

// A built-in name has no scheme, so it cannot be mistaken for a URI.

std::optional<std::string_view> layout_uri_from_c(const char* name_or_uri) {
  if (name_or_uri == nullptr) return std::nullopt;
  const StandardLayout* layout = layout_called(name_or_uri);
  const bool has_uri = layout != nullptr && !layout->soundfields[0].empty();
  return has_uri ? layout->soundfields[0] : name_or_uri;
}

std::string_view loudspeaker_uri_from_c(std::string_view name_or_uri) {
  const Channel* channel = name_or_uri.empty() ? nullptr : channel_called(name_or_uri);
  return channel != nullptr ? channel->uri : name_or_uri;
}

Label target_from_c(const char* name_or_uri) {
  return {layout_uri_from_c(name_or_uri).value_or("")};
}

PositionException position_exception_from_c(const mda_position_exception& in) {
  return {target_from_c(in.target), position_from_c(in.azimuth, in.elevation, in.radius)};
}

Complexity complexity_from_c(const mda_complexity& in) {
  Complexity out{unless_null(in.max_objects), unless_null(in.min_fragment_length)};
  if (in.has_hoa != nullptr) out.has_hoa = *in.has_hoa != 0;
  return out;
}

bool wants_object_extension(const mda_entity& in) {
  return in.interactivity != nullptr || in.lock != nullptr || in.priority != nullptr ||
         in.snap != nullptr || in.dialog_fraction != nullptr;
}

bool wants_group_extension(const mda_entity& in) {
  return in.group_kind != nullptr || in.bed_configuration != nullptr ||
         in.group_parameters != nullptr || in.group_parameters_size != 0;
}

}  // namespace

FromC::FromC(const CSettings& settings, std::uint32_t nesting, Arena& arena) noexcept
    : settings_(settings), nesting_(nesting), arena_(arena) {
  arena_.reset();
}

mda_status FromC::finish() const noexcept {
  if (has_failed_) return MDA_BAD_ARGUMENT;
  return arena_.exhausted() ? settings_.no_memory() : MDA_OK;
}

// ---- Pointers that may be wrong ----

void FromC::fail(const char* message, const Detail& detail) {
  if (has_stopped()) return;
  has_failed_ = true;
  settings_.bad_argument(message, detail, entity_id_);
}

template <class Struct>
std::optional<Struct> FromC::sized(const Struct* given, std::string_view field) {
  if (given == nullptr) {
    fail("a pointer is null", {field});
    return std::nullopt;
  }
  if (const std::size_t size = size_given(given); !is_known_size<Struct>(size)) {
    fail("a struct's size is wrong: start from its defaults function",
         {field, static_cast<double>(size)});
    return std::nullopt;
  }
  return in_current_layout(given);
}

template <class Item>
std::span<const Item> FromC::items(const Item* first, std::size_t count, std::string_view field) {
  if (first == nullptr && count != 0)
    fail("a list is null, but its count is not 0", {field, static_cast<double>(count)});
  if (count > INT32_MAX) fail("a list is too long", {field, static_cast<double>(count)});
  if (has_stopped()) return {};
  return {first, count};
}

template <class Out, class Item, class Convert>
List<Out> FromC::converted(std::span<const Item> list, const Convert& convert) {
  const std::span<Out> out = arena_.make_array<Out>(list.size());
  for (std::size_t i = 0; i < out.size() && !has_stopped(); ++i) out[i] = convert(list[i]);
  return out;
}

std::optional<Bytes> FromC::bytes(const std::uint8_t* first, std::size_t size,
                                  std::string_view field) {
  if (first == nullptr && size == 0) return std::nullopt;
  return std::as_bytes(items(first, size, field));
}

std::string_view FromC::required_text(const char* text, std::string_view field) {
  if (text != nullptr) return text;
  fail("a pointer is null", {field});
  return {};
}

// ---- Entities ----

Entity FromC::entity(const mda_entity* given) {
  return entity(given, nullptr);
}

Entity FromC::entity(const mda_entity* given, const Parent* parent) {
  const std::optional<mda_entity> in = sized(given, parent != nullptr ? "members" : "entity");
  if (!in) return {};
  entity_id_ = in->id;
  check_fields_suit_type(*in);
  Entity out{.id = in->id, .extensions = entity_extensions(*in)};
  const Parent self{given, parent, parent != nullptr ? parent->depth + 1 : 0};
  switch (in->type) {
    case MDA_OBJECT:
      out.body = object(*in);
      break;
    case MDA_LFE:
      out.body = Lfe{source(*in)};
      break;
    case MDA_GROUP:
      out.body = Group{members(*in, self)};
      break;
    case MDA_SWITCH:
      out.body = Switch{members(*in, self)};
      break;
    case MDA_HOA:
      out.body = hoa_object(*in, self);
      break;
    case MDA_HOA_CHANNEL:
      out.body = hoa_channel(*in);
      break;
    default:
      fail("there is no such type of entity", {"type", in->type});
  }
  return out;
}

List<Entity> FromC::members(const mda_entity& in, const Parent& self) {
  for (const Parent* above = self.parent; above != nullptr; above = above->parent) {
    if (above->entity == self.entity) fail("an entity contains itself", {"members"});
  }
  if (self.depth >= nesting_)
    fail("entities nest more deeply than the limit", {"members", nesting_});
  return converted<Entity>(items(in.members, in.member_count, "members"),
                           [&](const mda_entity* member) {
                             entity_id_ = in.id;
                             return entity(member, &self);
                           });
}

/// The fields up to `member_count` are not checked, since programs rely on their being ignored.
void FromC::check_fields_suit_type(const mda_entity& in) {
  const auto check = [&](std::string_view field, bool is_set, bool suits_type) {
    if (is_set && !suits_type) fail("this type of entity has no such field", {field});
  };
  const bool is_object = in.type == MDA_OBJECT;
  const bool is_group = in.type == MDA_GROUP;
  const bool is_hoa = in.type == MDA_HOA;
  const bool is_hoa_channel = in.type == MDA_HOA_CHANNEL;
  const bool has_audio = is_object || is_hoa_channel || in.type == MDA_LFE;
  check("external_uri", in.external_uri != nullptr, has_audio);
  check("content_uri", in.content_uri != nullptr, is_object);
  check("channel_exceptions", in.channel_exception_count != 0, is_object);
  check("position_exceptions", in.position_exception_count != 0, is_object);
  check("interactivity", in.interactivity != nullptr, is_object);
  check("priority", in.priority != nullptr, is_object);
  check("snap", in.snap != nullptr, is_object);
  check("dialog_fraction", in.dialog_fraction != nullptr, is_object);
  check("group_kind", in.group_kind != nullptr, is_group);
  check("bed_configuration", in.bed_configuration != nullptr, is_group);
  check("group_parameters", in.group_parameters != nullptr || in.group_parameters_size != 0,
        is_group);
  check("adaptor_matrix", in.adaptor_element_count != 0, is_hoa);
  check("hoa_order", in.hoa_order != 0, is_hoa);
  check("hoa_number", in.hoa_number != 0, is_hoa_channel);
  check("hoa_normalization", in.hoa_normalization != nullptr, is_hoa_channel);
}

Source FromC::source(const mda_entity& in) {
  Source out{.gain = unless_default<Decibels>(in.gain),
             .external_uri = text_unless_null(in.external_uri)};
  if (out.external_uri) {
    if (in.offset > UINT16_MAX) fail("an offset must be at most 65535", {"offset", in.offset});
    if (in.offset != 0) out.offset = static_cast<std::uint16_t>(in.offset);
  } else {
    if (in.channel > UINT16_MAX) fail("there is no such input channel", {"channel", in.channel});
    out.asset = static_cast<std::uint16_t>(in.channel);
  }
  return out;
}

Object FromC::object(const mda_entity& in) {
  Object out{.source = source(in),
             .position = position_from_c(in.azimuth, in.elevation, in.radius),
             .aperture = unless_default<Degrees>(in.aperture),
             .divergence = unless_default<Degrees>(in.divergence),
             .content_kind = content_kind(in)};
  if (in.is_diffuse != 0) out.coherent = false;
  out.channel_exceptions = converted<ChannelException>(
      items(in.channel_exceptions, in.channel_exception_count, "channel_exceptions"),
      [&](const mda_channel_exception& exception) { return channel_exception(exception); });
  out.position_exceptions = converted<PositionException>(
      items(in.position_exceptions, in.position_exception_count, "position_exceptions"),
      position_exception_from_c);
  if (in.loudspeaker != nullptr) route_to_loudspeaker(in.loudspeaker, out);
  return out;
}

std::optional<Label> FromC::content_kind(const mda_entity& in) {
  if (in.content_uri != nullptr) {
    if (in.content != MDA_CONTENT_OTHER)
      fail("a content_uri needs MDA_CONTENT_OTHER", {"content", in.content});
    return Label{in.content_uri};
  }
  if (in.content == MDA_CONTENT_DIALOG) return Label{uri::dialog};
  if (in.content == MDA_CONTENT_EFFECTS) return Label{uri::effects};
  if (in.content == MDA_CONTENT_MUSIC) return Label{uri::music};
  if (in.content != MDA_CONTENT_OTHER)
    fail("there is no such kind of content", {"content", in.content});
  return std::nullopt;
}

void FromC::route_to_loudspeaker(const char* name, Object& object) {
  const Detail detail{"loudspeaker", {}, name};
  const Channel* channel = channel_called(name);
  if (channel == nullptr) return fail("no loudspeaker has this name", detail);
  if (!object.channel_exceptions.empty()) {
    if (routed_channel(object) != channel)
      fail("the channel exceptions do not route the object to this loudspeaker alone", detail);
    return;
  }
  object.position = Position{channel->azimuth, channel->elevation};
  const auto gains = arena_.copy_array(std::array{ChannelGain{{channel->uri}}});
  const auto exceptions = arena_.copy_array(std::array{ChannelException{{}, gains}});
  object.channel_exceptions = exceptions;
}

ChannelException FromC::channel_exception(const mda_channel_exception& in) {
  const auto channel_gain = [&](const mda_channel_gain& gain) {
    const std::string_view name = required_text(gain.loudspeaker, "loudspeaker");
    return ChannelGain{{loudspeaker_uri_from_c(name)}, {gain.gain}};
  };
  return {target_from_c(in.target),
          converted<ChannelGain>(items(in.gains, in.gain_count, "gains"), channel_gain)};
}

HoaObject FromC::hoa_object(const mda_entity& in, const Parent& self) {
  if (in.hoa_order < 0 || in.hoa_order > INT8_MAX)
    fail("an HOA order must be from 0 to 127", {"hoa_order", in.hoa_order});
  const auto matrix = items(in.adaptor_matrix, in.adaptor_element_count, "adaptor_matrix");
  return {static_cast<std::int8_t>(in.hoa_order), matrix, members(in, self)};
}

HoaChannel FromC::hoa_channel(const mda_entity& in) {
  if (in.hoa_number < -1 || in.hoa_number > INT16_MAX)
    fail("an HOA channel's number must be from -1 to 32767", {"hoa_number", in.hoa_number});
  HoaChannel out{.source = source(in), .normalization = text_unless_null(in.hoa_normalization)};
  if (in.hoa_number != -1) out.number = static_cast<std::int16_t>(in.hoa_number);
  return out;
}

LiveEncoder::Bed FromC::bed(const mda_bed* given) {
  const std::optional<mda_bed> in = sized(given, "bed");
  if (!in) return {};
  entity_id_ = in->id;
  if (in->first_channel > UINT16_MAX)
    fail("there is no such input channel", {"first_channel", in->first_channel});
  return {.id = in->id,
          .layout = required_text(in->layout, "layout"),
          .first_channel = static_cast<std::uint16_t>(in->first_channel),
          .gain = unless_default<Decibels>(in->gain),
          .name = text_unless_null(in->name).value_or("")};
}

// ---- Extensions ----

List<Extension> FromC::entity_extensions(const mda_entity& in) {
  std::array<Extension, 4> known;
  std::size_t count = 0;
  if (in.name != nullptr) known[count++] = NameExtension{in.name};
  if (in.loudness.value_count != 0)
    known[count++] = EntityExtension{loudness(in.loudness, uri::lufs)};
  if (wants_object_extension(in)) known[count++] = object_extension(in);
  if (wants_group_extension(in)) known[count++] = group_extension(in);
  return with_private({known.data(), count}, in.extensions, in.extension_count);
}

ObjectExtension FromC::object_extension(const mda_entity& in) {
  ObjectExtension out{.priority = unless_null(in.priority),
                      .snap = unless_null(in.snap),
                      .dialog_fraction = unless_null(in.dialog_fraction)};
  if (const mda_interactivity* bounds = in.interactivity) {
    out.interactivity = Interactivity{.azimuth = unless_default<Degrees>(bounds->azimuth),
                                      .elevation = unless_default<Degrees>(bounds->elevation),
                                      .aperture = unless_default<Degrees>(bounds->aperture),
                                      .divergence = unless_default<Degrees>(bounds->divergence),
                                      .gain = unless_default<Decibels>(bounds->gain)};
  }
  if (const mda_lock* lock = in.lock) {
    out.lock =
        Lock{text_unless_null(lock->locker), bytes(lock->key_id, lock->key_id_size, "key_id")};
  }
  return out;
}

GroupExtension FromC::group_extension(const mda_entity& in) {
  GroupExtension out{
      .kind = text_unless_null(in.group_kind),
      .other_parameters = bytes(in.group_parameters, in.group_parameters_size, "group_parameters")};
  if (in.bed_configuration != nullptr) {
    if (!out.kind) out.kind = uri::bed;
    if (out.kind != uri::bed)
      fail("only a bed has a bed_configuration", {"group_kind", {}, *out.kind});
    out.bed = BedParameters{layout_uri_from_c(in.bed_configuration)};
  }
  if (out.kind == uri::bed && out.other_parameters)
    fail("a bed's only parameter is its bed_configuration", {"group_parameters"});
  return out;
}

List<Extension> FromC::program(const mda_program* given) {
  const std::optional<mda_program> in = sized(given, "program");
  if (!in) return {};
  ProgramExtension broadcast{.target_loudness = loudness(in->target_loudness, uri::lufs),
                             .drc = drc(*in)};
  if (in->complexity != nullptr) broadcast.complexity = complexity_from_c(*in->complexity);
  broadcast.loudness = converted<LoudnessProfile>(
      items(in->loudness_profiles, in->loudness_profile_count, "loudness_profiles"),
      [&](const mda_loudness_profile& profile) { return loudness_profile(profile); });
  const bool is_broadcast = broadcast.complexity || !broadcast.loudness.empty() ||
                            broadcast.target_loudness || broadcast.drc;

  std::array<Extension, 2> known;
  std::size_t count = 0;
  if (in->name != nullptr) known[count++] = NameExtension{in->name};
  if (is_broadcast) known[count++] = broadcast;
  return with_private({known.data(), count}, in->extensions, in->extension_count);
}

std::optional<Loudness> FromC::loudness(const mda_loudness& in, std::string_view usual_units) {
  const std::span<const float> values = items(in.values, in.value_count, "values");
  if (values.empty()) return std::nullopt;
  return Loudness{values, text_unless_null(in.units).value_or(usual_units)};
}

LoudnessProfile FromC::loudness_profile(const mda_loudness_profile& in) {
  return {.configuration = layout_uri_from_c(in.configuration),
          .integrated = loudness(in.integrated, uri::lufs),
          .dialog = loudness(in.dialog, uri::lufs),
          .non_dialog = loudness(in.non_dialog, uri::lufs),
          .short_term = loudness(in.short_term, uri::lufs),
          .momentary = loudness(in.momentary, uri::lufs),
          .range = loudness(in.range, uri::lu),
          .true_peak = loudness(in.true_peak, uri::dbtp)};
}

std::optional<Drc> FromC::drc(const mda_program& in) {
  if (in.drc_profile_count == 0 && in.dialog_gain == nullptr) return std::nullopt;
  Drc out;
  out.profiles =
      converted<DrcProfile>(items(in.drc_profiles, in.drc_profile_count, "drc_profiles"),
                            [&](const mda_drc_profile& profile) { return drc_profile(profile); });
  if (in.dialog_gain != nullptr) out.dialog_gain = Decibels{*in.dialog_gain};
  return out;
}

DrcProfile FromC::drc_profile(const mda_drc_profile& in) {
  DrcProfile out{required_text(in.uri, "uri")};
  if (in.point_count == 0 && in.units == nullptr) return out;
  const auto drc_point = [](const mda_drc_point& point) {
    return DrcPoint{{point.input}, {point.output}};
  };
  out.curve = DrcCurve{text_unless_null(in.units).value_or(uri::lufs),
                       converted<DrcPoint>(items(in.points, in.point_count, "points"), drc_point)};
  return out;
}

List<Extension> FromC::with_private(std::span<const Extension> known,
                                    const mda_extension* extensions, std::size_t count) {
  const std::span<const mda_extension> given = items(extensions, count, "extensions");
  const std::span<Extension> all = arena_.make_array<Extension>(known.size() + given.size());
  if (all.empty()) return {};
  auto next = std::copy(known.begin(), known.end(), all.begin());
  for (const mda_extension& extension : given) {
    const Label name{required_text(extension.uri, "uri")};
    const auto payload = items(extension.payload, extension.payload_size, "payload");
    *next++ = UnknownExtension{name, std::as_bytes(payload)};
  }
  return all;
}

}  // namespace mda
