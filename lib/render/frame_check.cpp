#include "render/frame_check.hpp"

#include "codec/rules.hpp"
#include "model/samples.hpp"
#include "model/wire_codes.hpp"

namespace mda {

FrameCheck::FrameCheck(const RenderSettings& settings)
    : nesting_(settings.limits.nesting),
      findings_(settings.diagnostics),
      validator_(settings.limits, Profile::none, reporter_, unused_) {}

void FrameCheck::check(const Frame& frame) noexcept {
  reporter_.begin_frame(std::nullopt, 0);
  validator_.check(frame);
  if (frame.sample_rate == 0) findings_.once(rule::rate_label, {}, {}, {}, "fSampleRate");
  for (const Asset& asset : frame.assets) check_samples(asset);
  for (const Slice& slice : frame.slices) {
    for (const Entity& entity : slice.entities) check_values(entity, nesting_);
  }
}

void FrameCheck::report(const Diagnostic& diagnostic) noexcept {
  findings_.once(diagnostic.rule, diagnostic.entity, diagnostic.subject, diagnostic.value,
                 diagnostic.field);
}

void FrameCheck::check_samples(const Asset& asset) {
  if (!is_readable(asset)) findings_.once(rule::out_of_range, {}, {}, asset.id, "fAssetBytes");
  const auto* floats = std::get_if<std::span<const float>>(&asset.samples);
  if (floats != nullptr && fault_in(*floats) == SampleFault::not_finite)
    findings_.once(rule::sample_muted, {}, {}, asset.id);
}

template <class Code, class Unit>
void FrameCheck::check_value(const std::optional<Unit>& value, std::string_view field,
                             std::uint32_t id) {
  if (value && !Code::nearest(*value)) findings_.once(rule::value_held, id, {}, {}, field);
}

void FrameCheck::check_position(const Position& position, std::uint32_t id) {
  check_value<AzimuthCode>(position.azimuth, "fAzimuth", id);
  check_value<ElevationCode>(position.elevation, "fElevation", id);
  check_value<RadiusCode>(position.radius, "fRadius", id);
}

void FrameCheck::check_values(const Entity& entity, std::uint32_t depth_left) {
  if (const Source* source = source_of(entity))
    check_value<GainCode>(source->gain, "fGain", entity.id);
  if (const auto* object = std::get_if<Object>(&entity.body)) {
    if (object->position) check_position(*object->position, entity.id);
    check_value<ExtentCode>(object->aperture, "fAperture", entity.id);
    check_value<ExtentCode>(object->divergence, "fDivergence", entity.id);
    for (const PositionException& exception : object->position_exceptions)
      check_position(exception.position, entity.id);
    for (const ChannelException& exception : object->channel_exceptions) {
      for (const ChannelGain& gain : exception.gains)
        check_value<ChannelGainCode>(std::optional(gain.gain), "fGains", entity.id);
    }
  }
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) {
    for (const float element : hoa->adaptor_matrix)
      check_value<MatrixCode>(std::optional(element), "adaptorMatrix", entity.id);
  }
  if (std::holds_alternative<Switch>(entity.body) && members_of(entity).empty()) {
    reporter_.move_to(0, entity.id);
    reporter_.mention(rule::switch_empty, {"fMember"});
  }
  if (depth_left == 0) return;
  for (const Entity& member : members_of(entity)) check_values(member, depth_left - 1);
}

}  // namespace mda
