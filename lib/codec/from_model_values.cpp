#include <algorithm>

#include "codec/from_model.hpp"
#include "codec/wire.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

template <class Viewable>
std::optional<ssl::ByteView> view_of(const std::optional<Viewable>& value) {
  return value ? std::optional(ssl::ByteView(*value)) : std::nullopt;
}

class ExtensionWriter : ValueWriter {
 public:
  using ValueWriter::ValueWriter;

  void write(const Extension& in, syntax::AnyExtension& out) const {
    write_if_held<NameExtension>(in, out.name_extension);
    write_if_held<ObjectExtension>(in, out.object_extension);
    write_if_held<EntityExtension>(in, out.entity_extension);
    write_if_held<GroupExtension>(in, out.group_extension);
    write_if_held<ProgramExtension>(in, out.program_extension);
    write_if_held<UnknownExtension>(in, out.unknown_extension);
  }

 private:
  template <class From, class To>
  void write_if_held(const Extension& in, const To*& out) const {
    const From* held = std::get_if<From>(&in);
    To* made = held != nullptr ? arena.make<To>() : nullptr;
    if (made != nullptr) write(*held, *made);
    out = made;
  }

  static void write(const NameExtension& in, syntax::NameExtension& out) {
    out.payload = ssl::ByteView(in.name);
  }

  void write(const UnknownExtension& in, syntax::UnknownExtension& out) const {
    using namespace syntax::constant;
    out.name = label(in.name);
    out.payload = ssl::ByteView(in.payload);
    for (const syntax::Label& known :
         {name_extension_name, program_extension_name, group_extension_name, entity_extension_name,
          object_extension_name}) {
      if (out.name == known) reporter.spoil(rule::kind_not_unknown, {"fName", {}, in.name.text});
    }
  }

  void write(const std::optional<Loudness>& in, std::optional<syntax::LoudnessType>& out) const {
    if (!in) return;
    out.emplace().units = ssl::ByteView(in->units);
    array(in->values, out->value, [&](float value, std::uint16_t& code) {
      in->units == uri::lu
          ? quantise<LoudnessRangeCode>(value, "value", code)
          : quantise<LoudnessLevelCode>(std::max(value, lowest_loudness), "value", code);
      code %= 1024;
    });
  }

  void write(const EntityExtension& in, syntax::EntityBroadcastExtension& out) const {
    write(in.loudness, out.entity_loudness);
    out.surplus = ssl::ByteView(in.surplus);
  }

  void write(const LoudnessProfile& in, syntax::LoudnessProfileType& out) const {
    out.measurement_configuration = view_of(in.configuration);
    write(in.integrated, out.integrated_loudness);
    write(in.dialog, out.integrated_dialog_loudness);
    write(in.non_dialog, out.integrated_non_dialog_loudness);
    write(in.short_term, out.short_term_loudness);
    write(in.momentary, out.momentary_loudness);
    write(in.range, out.loudness_range);
    write(in.true_peak, out.true_peak);
  }

  void write(const DrcProfile& in, syntax::DRCCurve& out) const {
    out.profile_uri = ssl::ByteView(in.uri);
    if (!in.curve) return;
    out.curve.emplace().units = ssl::ByteView(in.curve->units);
    array(in.curve->points, out.curve->points, [this](const DrcPoint& point, auto& pair) {
      quantise<DrcLevelCode>(point.in, "points", pair.in);
      quantise<DrcLevelCode>(point.out, "points", pair.out);
    });
  }

  void write(const ProgramExtension& in, syntax::ProgramBroadcastExtension& out) const {
    const auto each = [this](const auto& from, auto& to) { this->write(from, to); };
    if (const auto& complexity = in.complexity) {
      out.program_complexity = syntax::ComplexityProfileType{
          complexity->max_objects, complexity->min_fragment_length, complexity->has_hoa};
    }
    array(in.loudness, out.program_loudness, each);
    write(in.target_loudness, out.target_loudness);
    if (in.drc) {
      array(in.drc->profiles, out.program_drc.emplace().drc_profiles, each);
      quantise<DialogGainCode>(in.drc->dialog_gain, "dialogGain", out.program_drc->dialog_gain);
    }
    out.surplus = ssl::ByteView(in.surplus);
  }

  void write(const GroupExtension& in, syntax::GroupBroadcastExtension& out) const {
    out.group_kind = view_of(in.kind);
    out.surplus = ssl::ByteView(in.surplus);
    if (in.kind == uri::bed ? in.other_parameters.has_value() : in.bed.has_value()) {
      reporter.spoil(rule::out_of_range, {"groupKindParameters"});
    }
    if (in.bed)
      out.group_kind_parameters.emplace().render_configuration = view_of(in.bed->configuration);
    if (in.other_parameters) out.other_kind_parameters.emplace();
    if (in.other_parameters && !in.other_parameters->empty()) {
      out.other_kind_parameters->first_bits =
          std::to_integer<std::uint8_t>(in.other_parameters->front());
      out.other_kind_parameters->other_bytes = ssl::ByteView(in.other_parameters->subspan(1));
    }
  }

  void write(const ObjectExtension& in, syntax::ObjectFragmentBroadcastExtension& out) const {
    if (const auto& bounds = in.interactivity) {
      syntax::InteractivityType& codes = out.interactivity.emplace();
      quantise<AngleDeltaCode>(bounds->azimuth, "azimuthDelta", codes.azimuth_delta);
      quantise<AngleDeltaCode>(bounds->elevation, "elevationDelta", codes.elevation_delta);
      quantise<AngleDeltaCode>(bounds->aperture, "apertureDelta", codes.aperture_delta);
      quantise<AngleDeltaCode>(bounds->divergence, "divergenceDelta", codes.divergence_delta);
      quantise<GainDeltaCode>(bounds->gain, "gainDelta", codes.gain_delta);
    }
    if (in.lock) out.lock = syntax::LockType{view_of(in.lock->locker), view_of(in.lock->key_id)};
    out.priority = in.priority;
    quantise<SnapCode>(in.snap, "snap", out.snap);
    quantise<DialogFractionCode>(in.dialog_fraction, "dialogFraction", out.dialog_fraction);
    out.surplus = ssl::ByteView(in.surplus);
  }
};

}  // namespace

syntax::Label ValueWriter::label(const Label& label) noexcept {
  syntax::Label out{label.kind};
  (label.kind == Label::uri_kind ? out.uri : out.digits) = ssl::ByteView(label.text);
  return out;
}

std::optional<ssl::Array<syntax::AnyExtension>> ValueWriter::extensions(
    List<Extension> all) const noexcept {
  std::optional<ssl::Array<syntax::AnyExtension>> out;
  const ExtensionWriter writer(arena, reporter);
  array(all, out,
        [&writer](const Extension& from, syntax::AnyExtension& to) { writer.write(from, to); });
  return out;
}

syntax::UnexpectedPacket ValueWriter::packet(const UnknownPacket& packet) const noexcept {
  const syntax::UnexpectedPacket out{.kind = label(packet.kind),
                                     .data = ssl::ByteView(packet.payload)};
  if (wire::kind_of(out.kind) != wire::PacketKind::unknown)
    reporter.spoil(rule::kind_not_unknown, {"fKind"});
  return out;
}

}  // namespace mda
