// Text is copied, because C wants a zero after it. Floats and bytes are viewed where they lie.
#include "c/to_c.hpp"

#include <algorithm>
#include <charconv>

#include "c/bridge.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

template <class Unit>
float value_or_zero(const std::optional<Unit>& value) {
  return value.value_or(Unit{}).value;
}

/// For an mda_entity or an mda_position_exception.
template <class Struct>
void set_position_for_c(const Position& position, Struct& out) {
  out.azimuth = value_or_zero(position.azimuth);
  out.elevation = value_or_zero(position.elevation);
  out.radius = position.radius.value_or(1);
}

int content_for_c(const Object& object) {
  const std::string_view kind = object.content_kind.value_or(Label{}).uri();
  if (kind == uri::dialog) return MDA_CONTENT_DIALOG;
  if (kind == uri::effects) return MDA_CONTENT_EFFECTS;
  if (kind == uri::music) return MDA_CONTENT_MUSIC;
  return MDA_CONTENT_OTHER;
}

int type_for_c(const Entity& entity) {
  if (std::holds_alternative<Lfe>(entity.body)) return MDA_LFE;
  if (std::holds_alternative<Group>(entity.body)) return MDA_GROUP;
  if (std::holds_alternative<Switch>(entity.body)) return MDA_SWITCH;
  if (std::holds_alternative<HoaObject>(entity.body)) return MDA_HOA;
  if (std::holds_alternative<HoaChannel>(entity.body)) return MDA_HOA_CHANNEL;
  return MDA_OBJECT;
}

class ToC {
 public:
  explicit ToC(Arena& arena) : arena_(arena) {}

  std::span<const mda_entity* const> entities(List<Entity> list) {
    return converted<const mda_entity*>(list,
                                        [&](const Entity& in) { return arena_.make(entity(in)); });
  }

  mda_program program(List<Extension> extensions) {
    mda_program out = mda_default_program();
    add_name_and_private(extensions, out);
    const auto* in = find_extension<ProgramExtension>(extensions);
    if (in == nullptr) return out;
    if (in->complexity) out.complexity = arena_.make(complexity(*in->complexity));
    const auto profiles = converted<mda_loudness_profile>(
        in->loudness, [&](const LoudnessProfile& profile) { return loudness_profile(profile); });
    out.loudness_profiles = profiles.data();
    out.loudness_profile_count = profiles.size();
    out.target_loudness = loudness(in->target_loudness);
    if (in->drc) add_drc(*in->drc, out);
    return out;
  }

 private:
  template <class Out, class Item, class Convert>
  std::span<Out> converted(List<Item> list, const Convert& convert) {
    const std::span<Out> out = arena_.make_array<Out>(list.size());
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = convert(list[i]);
    return out;
  }

  template <class Value>
  const Value* pointer_to(const std::optional<Value>& value) {
    return value ? &*value : nullptr;
  }

  const char* text(const std::optional<std::string_view>& in) {
    return in ? text_for_c(*in, arena_) : nullptr;
  }

  /// A URI as it is, and a run of numbers as "#1.2.3".
  const char* label(const Label& in) {
    if (in.kind == Label::uri_kind) return text(in.text);
    constexpr std::size_t longest_number = 3;
    const auto out = arena_.make_array<char>((longest_number + 1) * in.text.size() + 2);
    if (out.empty()) return nullptr;
    char* next = out.data();
    *next++ = '#';
    for (std::size_t i = 0; i < in.text.size(); ++i) {
      if (i != 0) *next++ = '.';
      next = std::to_chars(next, next + longest_number, static_cast<std::uint8_t>(in.text[i])).ptr;
    }
    return out.data();
  }

  const char* target(const Label& in) { return in.is_null() ? nullptr : label(in); }

  mda_entity entity(const Entity& in) {
    mda_entity out = plain_fields_for_c(in);
    out.members = entities(members_of(in)).data();
    if (const Source* source = source_of(in)) out.external_uri = text(source->external_uri);
    if (const auto* object = std::get_if<Object>(&in.body)) add_object(*object, out);
    if (const auto* hoa = std::get_if<HoaObject>(&in.body)) {
      out.hoa_order = hoa->order;  // NOLINT(bugprone-signed-char-misuse): it is a number.
      out.adaptor_matrix = hoa->adaptor_matrix.begin();
      out.adaptor_element_count = hoa->adaptor_matrix.size();
    }
    if (const auto* channel = std::get_if<HoaChannel>(&in.body)) {
      out.hoa_number = channel->number.value_or(-1);
      out.hoa_normalization = text(channel->normalization);
    }

    add_name_and_private(in.extensions, out);
    if (const auto* extension = find_extension<EntityExtension>(in.extensions))
      out.loudness = loudness(extension->loudness);
    if (const auto* extension = find_extension<ObjectExtension>(in.extensions))
      add_object_extension(*extension, out);
    if (const auto* extension = find_extension<GroupExtension>(in.extensions))
      add_group_extension(*extension, out);
    return out;
  }

  void add_object(const Object& in, mda_entity& out) {
    if (in.content_kind && out.content == MDA_CONTENT_OTHER)
      out.content_uri = label(*in.content_kind);
    const auto channels = converted<mda_channel_exception>(
        in.channel_exceptions,
        [&](const ChannelException& exception) { return channel_exception(exception); });
    out.channel_exceptions = channels.data();
    out.channel_exception_count = channels.size();
    const auto positions = converted<mda_position_exception>(
        in.position_exceptions,
        [&](const PositionException& exception) { return position_exception(exception); });
    out.position_exceptions = positions.data();
    out.position_exception_count = positions.size();
  }

  mda_channel_exception channel_exception(const ChannelException& in) {
    const auto gains = converted<mda_channel_gain>(in.gains, [&](const ChannelGain& gain) {
      return mda_channel_gain{label(gain.channel), gain.gain.value};
    });
    return {target(in.target), gains.data(), gains.size()};
  }

  mda_position_exception position_exception(const PositionException& in) {
    mda_position_exception out{target(in.target)};
    set_position_for_c(in.position, out);
    return out;
  }

  void add_object_extension(const ObjectExtension& in, mda_entity& out) {
    if (const auto& bounds = in.interactivity) {
      out.interactivity =
          arena_.make(mda_interactivity{.azimuth = value_or_zero(bounds->azimuth),
                                        .elevation = value_or_zero(bounds->elevation),
                                        .aperture = value_or_zero(bounds->aperture),
                                        .divergence = value_or_zero(bounds->divergence),
                                        .gain = value_or_zero(bounds->gain)});
    }
    if (in.lock) {
      const Bytes key_id = in.lock->key_id.value_or(Bytes{});
      out.lock = arena_.make(mda_lock{text(in.lock->locker), bytes_for_c(key_id), key_id.size()});
    }
    out.priority = pointer_to(in.priority);
    out.snap = pointer_to(in.snap);
    out.dialog_fraction = pointer_to(in.dialog_fraction);
  }

  void add_group_extension(const GroupExtension& in, mda_entity& out) {
    out.group_kind = text(in.kind);
    if (in.bed) out.bed_configuration = text(in.bed->configuration);
    if (in.other_parameters) {
      out.group_parameters = bytes_for_c(*in.other_parameters);
      out.group_parameters_size = in.other_parameters->size();
    }
  }

  /// For an mda_entity or an mda_program.
  template <class Struct>
  void add_name_and_private(List<Extension> extensions, Struct& out) {
    if (const auto* name = find_extension<NameExtension>(extensions)) out.name = text(name->name);
    const auto is_private = [](const Extension& extension) {
      return std::holds_alternative<UnknownExtension>(extension);
    };
    const std::span<mda_extension> list = arena_.make_array<mda_extension>(
        std::count_if(extensions.begin(), extensions.end(), is_private));
    if (list.empty()) return;
    auto next = list.begin();
    for (const Extension& extension : extensions) {
      if (const auto* in = std::get_if<UnknownExtension>(&extension))
        *next++ = {label(in->name), bytes_for_c(in->payload), in->payload.size()};
    }
    out.extensions = list.data();
    out.extension_count = list.size();
  }

  mda_loudness loudness(const std::optional<Loudness>& in) {
    if (!in) return {};
    return {in->values.begin(), in->values.size(), text(in->units)};
  }

  mda_loudness_profile loudness_profile(const LoudnessProfile& in) {
    return {.configuration = text(in.configuration),
            .integrated = loudness(in.integrated),
            .dialog = loudness(in.dialog),
            .non_dialog = loudness(in.non_dialog),
            .short_term = loudness(in.short_term),
            .momentary = loudness(in.momentary),
            .range = loudness(in.range),
            .true_peak = loudness(in.true_peak)};
  }

  mda_complexity complexity(const Complexity& in) {
    mda_complexity out{pointer_to(in.max_objects), pointer_to(in.min_fragment_length)};
    if (in.has_hoa) out.has_hoa = arena_.make<int>(*in.has_hoa ? 1 : 0);
    return out;
  }

  void add_drc(const Drc& in, mda_program& out) {
    const auto profiles = converted<mda_drc_profile>(
        in.profiles, [&](const DrcProfile& profile) { return drc_profile(profile); });
    out.drc_profiles = profiles.data();
    out.drc_profile_count = profiles.size();
    if (in.dialog_gain) out.dialog_gain = &in.dialog_gain->value;
  }

  mda_drc_profile drc_profile(const DrcProfile& in) {
    if (!in.curve) return {text(in.uri)};
    const auto points = converted<mda_drc_point>(in.curve->points, [](const DrcPoint& point) {
      return mda_drc_point{point.in.value, point.out.value};
    });
    return {text(in.uri), points.data(), points.size(), text(in.curve->units)};
  }

  Arena& arena_;
};

}  // namespace

mda_entity plain_fields_for_c(const Entity& entity) noexcept {
  mda_entity out = mda_default_entity(entity.id);
  out.type = type_for_c(entity);
  out.member_count = members_of(entity).size();
  if (const Source* source = source_of(entity)) {
    out.channel = source->external_uri ? UINT32_MAX : source->asset;
    out.offset = source->offset.value_or(0);
    out.gain = value_or_zero(source->gain);
  }
  if (const auto* object = std::get_if<Object>(&entity.body)) {
    set_position_for_c(object->position.value_or(Position{}), out);
    out.aperture = value_or_zero(object->aperture);
    out.divergence = value_or_zero(object->divergence);
    out.is_diffuse = object->coherent.value_or(true) ? 0 : 1;
    out.content = content_for_c(*object);
    if (const Channel* channel = routed_channel(*object)) out.loudspeaker = channel->name.data();
  }
  return out;
}

std::span<const mda_entity* const> entities_for_c(List<Entity> entities, Arena& arena) noexcept {
  return ToC(arena).entities(entities);
}

mda_program program_for_c(List<Extension> extensions, Arena& arena) noexcept {
  return ToC(arena).program(extensions);
}

const char* text_for_c(std::string_view text, Arena& arena) noexcept {
  const std::span<char> copy = arena.make_array<char>(text.size() + 1);
  return copy.empty() ? nullptr : terminated(text, copy);
}

}  // namespace mda
