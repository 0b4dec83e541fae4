#include <algorithm>

#include "codec/to_model.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

class ExtensionReader : ValueReader {
 public:
  using ValueReader::ValueReader;

  [[nodiscard]] Extension extension(const syntax::AnyExtension& any) const {
    if (any.name_extension != nullptr) return NameExtension{text(any.name_extension->payload)};
    if (any.object_extension != nullptr) return object(*any.object_extension);
    if (any.group_extension != nullptr) return group(*any.group_extension);
    if (any.program_extension != nullptr) return program(*any.program_extension);
    if (const auto* entity = any.entity_extension) {
      return EntityExtension{loudness(entity->entity_loudness), bytes(entity->surplus)};
    }
    return UnknownExtension{label(any.unknown_extension->name),
                            bytes(any.unknown_extension->payload)};
  }

 private:
  using ValueReader::text;

  [[nodiscard]] std::optional<std::string_view> text(
      const std::optional<ssl::ByteView>& view) const {
    return if_present(view, [this](const ssl::ByteView& present) { return text(present); });
  }

  [[nodiscard]] std::optional<Loudness> loudness(
      const std::optional<syntax::LoudnessType>& in) const {
    if (!in) return std::nullopt;
    const std::string_view units = text(in->units);
    const auto decode = [is_range = units == uri::lu](std::uint16_t code) {
      return is_range ? LoudnessRangeCode{code}.value()
                      : LoudnessLevelCode{code > 100 ? code - 1024 : code}.value();
    };
    return Loudness{list(in->value, decode), units};
  }

  [[nodiscard]] LoudnessProfile profile(const syntax::LoudnessProfileType& in) const {
    return {text(in.measurement_configuration),
            loudness(in.integrated_loudness),
            loudness(in.integrated_dialog_loudness),
            loudness(in.integrated_non_dialog_loudness),
            loudness(in.short_term_loudness),
            loudness(in.momentary_loudness),
            loudness(in.loudness_range),
            loudness(in.true_peak)};
  }

  [[nodiscard]] DrcProfile drc_profile(const syntax::DRCCurve& in) const {
    DrcProfile out{text(in.profile_uri)};
    if (in.curve) {
      out.curve = DrcCurve{text(in.curve->units), list(in.curve->points, [](const auto& point) {
                             return DrcPoint{DrcLevelCode{point.in}.value(),
                                             DrcLevelCode{point.out}.value()};
                           })};
    }
    return out;
  }

  [[nodiscard]] ProgramExtension program(const syntax::ProgramBroadcastExtension& in) const {
    ProgramExtension out{
        .loudness = list(in.program_loudness, [this](const auto& item) { return profile(item); }),
        .target_loudness = loudness(in.target_loudness),
        .surplus = bytes(in.surplus)};
    if (const auto& complexity = in.program_complexity) {
      out.complexity =
          Complexity{complexity->max_number_objects, complexity->min_fragment_length,
                     if_present(complexity->hoa_flag, [](int bit) { return bit != 0; })};
    }
    if (const auto& drc = in.program_drc) {
      out.drc = Drc{list(drc->drc_profiles, [this](const auto& item) { return drc_profile(item); }),
                    value_of_code<DialogGainCode>(drc->dialog_gain)};
    }
    return out;
  }

  [[nodiscard]] GroupExtension group(const syntax::GroupBroadcastExtension& in) const {
    GroupExtension out{.kind = text(in.group_kind), .surplus = bytes(in.surplus)};
    if (const auto& bed = in.group_kind_parameters)
      out.bed = BedParameters{text(bed->render_configuration)};
    if (const auto& other = in.other_kind_parameters) {
      const std::span<std::byte> all = arena.make_array<std::byte>(1 + other->other_bytes.size());
      if (all.empty()) return out;
      all[0] = std::byte{other->first_bits};
      other->other_bytes.copy_to(all.data() + 1);
      out.other_parameters = all;
    }
    return out;
  }

  [[nodiscard]] ObjectExtension object(const syntax::ObjectFragmentBroadcastExtension& in) const {
    ObjectExtension out{.priority = in.priority,
                        .snap = value_of_code<SnapCode>(in.snap),
                        .dialog_fraction = value_of_code<DialogFractionCode>(in.dialog_fraction),
                        .surplus = bytes(in.surplus)};
    if (const auto& bounds = in.interactivity) {
      out.interactivity = Interactivity{value_of_code<AngleDeltaCode>(bounds->azimuth_delta),
                                        value_of_code<AngleDeltaCode>(bounds->elevation_delta),
                                        value_of_code<AngleDeltaCode>(bounds->aperture_delta),
                                        value_of_code<AngleDeltaCode>(bounds->divergence_delta),
                                        value_of_code<GainDeltaCode>(bounds->gain_delta)};
    }
    if (in.lock) {
      out.lock = Lock{text(in.lock->locker),
                      if_present(in.lock->key_id, [this](const auto& key) { return bytes(key); })};
    }
    return out;
  }
};

/// The decimal number that is the whole of `digits`, or `ceiling` if it is that or more, or no
/// number.
std::uint64_t decimal(const ssl::ByteView& digits, std::uint64_t ceiling) {
  std::uint64_t number = digits.empty() ? ceiling : 0;
  for (std::size_t i = 0; i < digits.size() && number < ceiling; ++i) {
    const unsigned digit = digits[i] - unsigned{'0'};
    number = digit < 10 ? 10 * number + digit : ceiling;
  }
  return std::min(number, ceiling);
}

}  // namespace

Bytes ValueReader::bytes(const ssl::ByteView& view) const noexcept {
  if (view.bit() == 0 || view.empty()) return {view.data(), view.size()};
  auto* copy = arena.storage<std::byte>(view.size());
  if (copy == nullptr) return {};
  view.copy_to(copy);
  return {copy, view.size()};
}

std::string_view ValueReader::text(const ssl::ByteView& view) const noexcept {
  const Bytes aligned = bytes(view);
  return {reinterpret_cast<const char*>(aligned.data()), aligned.size()};
}

Label ValueReader::label(const syntax::Label& label) const noexcept {
  return {text(label.kind == Label::uri_kind ? label.uri : label.digits), label.kind};
}

List<Extension> ValueReader::extensions(
    const ssl::Array<syntax::AnyExtension>& all) const noexcept {
  const ExtensionReader reader(arena);
  return list(all, [&reader](const syntax::AnyExtension& any) { return reader.extension(any); });
}

UnknownPacket ValueReader::packet(const syntax::UnexpectedPacket& packet) const noexcept {
  return {label(packet.kind), bytes(packet.data)};
}

std::uint32_t sample_rate_of(const syntax::Label& label) noexcept {
  const ssl::ByteView& uri = label.uri;
  if (uri.size() < 4 || uri.subview(uri.size() - 2, 2) != ssl::bytes<"Hz">) return 0;
  const std::size_t end = uri.size() - 2;
  std::size_t begin = end;
  while (begin > 0 && uri[begin - 1] != '/') --begin;
  const std::uint64_t rate = decimal(uri.subview(begin, end - begin), INT32_MAX);
  return begin > 0 && rate < INT32_MAX ? static_cast<std::uint32_t>(rate) : 0;
}

std::uint32_t asset_id_of(const ssl::ByteView& uri) noexcept {
  using namespace syntax::constant;
  const std::size_t prefix =
      uri.starts_with_long(asset_uri_prefix)          ? asset_uri_prefix.size()
      : uri.starts_with_long(second_asset_uri_prefix) ? second_asset_uri_prefix.size()
      : uri.starts_with_long(third_asset_uri_prefix)  ? third_asset_uri_prefix.size()
                                                      : 0;
  if (prefix == 0) return external_asset_id;
  return static_cast<std::uint32_t>(
      decimal(uri.subview(prefix, uri.size() - prefix), invalid_asset_id));
}

}  // namespace mda
