#include "c/bridge.hpp"
#include "mda/live.hpp"
#include "model/channels.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

LiveSettings live_settings(CSettings& settings) {
  const mda_settings& c = settings.values;
  if (c.on_frame == nullptr || c.program_uri == nullptr)
    throw std::invalid_argument("an encoder needs on_frame and program_uri");
  if (c.channels > UINT16_MAX) throw std::invalid_argument("channels must be at most 65535");
  if (c.bits != 24 && c.bits != 32) throw std::invalid_argument("bits must be 24 or 32");
  return {.program_uri = c.program_uri,
          .channels = static_cast<std::uint16_t>(c.channels),
          .sample_rate = c.sample_rate,
          .frame_rate = {c.frame_rate_numerator, c.frame_rate_denominator},
          .encoding = c.bits == 24 ? Encoding::pcm24 : Encoding::pcm32,
          .limits = settings.limits(),
          .diagnostics = &settings};
}

template <class Unit>
std::optional<Unit> unless_default(float value, float standard = 0) {
  return value != standard ? std::optional(Unit{value}) : std::nullopt;
}

bool convert_object(const mda_entity& in, Object& out, Arena& arena) {
  constexpr std::string_view contents[] = {{}, uri::dialog, uri::effects, uri::music};
  if (in.content < MDA_CONTENT_OTHER || in.content > MDA_CONTENT_MUSIC) return false;
  out.position =
      Position{unless_default<Degrees>(in.azimuth), unless_default<Degrees>(in.elevation),
               unless_default<float>(in.radius, 1)};
  out.aperture = unless_default<Degrees>(in.aperture);
  out.divergence = unless_default<Degrees>(in.divergence);
  if (in.is_diffuse != 0) out.coherent = false;
  if (in.content != MDA_CONTENT_OTHER) out.content_kind = Label{contents[in.content]};
  if (in.loudspeaker == nullptr) return true;
  const Channel* channel = channel_called(in.loudspeaker);
  if (channel == nullptr) return false;
  out.position = Position{channel->azimuth, channel->elevation};
  out.channel_exceptions = {
      arena.make(ChannelException{{}, {arena.make(ChannelGain{{channel->uri}}), 1}}), 1};
  return true;
}

bool convert(const mda_entity* in, Entity& out, Arena& arena, std::uint32_t depth_left) {
  if (in == nullptr || in->size < sizeof(mda_entity) || in->channel > UINT16_MAX) return false;
  out.id = in->id;
  if (in->name != nullptr) out.extensions = {arena.make(Extension{NameExtension{in->name}}), 1};
  const Source source{
      static_cast<std::uint16_t>(in->channel), {}, unless_default<Decibels>(in->gain)};
  if (in->type == MDA_OBJECT)
    return convert_object(*in, out.body.emplace<Object>(Object{source}), arena);
  if (in->type == MDA_LFE) {
    out.body = Lfe{source};
    return true;
  }
  if ((in->type != MDA_GROUP && in->type != MDA_SWITCH) || depth_left == 0 ||
      (in->members == nullptr && in->member_count != 0))
    return false;
  const std::span<Entity> members = arena.make_array<Entity>(in->member_count);
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (!convert(in->members[i], members[i], arena, depth_left - 1)) return false;
  }
  out.body = in->type == MDA_GROUP ? decltype(out.body){Group{members}} : Switch{members};
  return true;
}

mda_status status_of(bool is_done) {
  return is_done ? MDA_OK : MDA_REFUSED;
}

}  // namespace
}  // namespace mda

struct mda_encoder final : mda::FrameSink {
  explicit mda_encoder(const mda_settings* given)
      : settings(given),
        arena(settings.limits().metadata_bytes, settings.limits().preallocate),
        encoder(mda::live_settings(settings), *this) {}

  void write(mda::Bytes frame) noexcept override {
    settings.values.on_frame(settings.values.user,
                             reinterpret_cast<const std::uint8_t*>(frame.data()), frame.size());
  }

  template <class Sample>
  mda_status push(const Sample* const* channels, std::size_t samples) {
    return channels != nullptr ? mda::status_of(encoder.push(
                                     std::span(channels, settings.values.channels), samples))
                               : MDA_BAD_ARGUMENT;
  }

  mda::CSettings settings;
  mda::Arena arena;
  mda::LiveEncoder encoder;
};

mda_status mda_encoder_create(const mda_settings* settings, mda_encoder** encoder) {
  return mda::create_for_c(encoder, settings);
}

void mda_encoder_destroy(mda_encoder* encoder) {
  delete encoder;
}

mda_status mda_encoder_set(mda_encoder* encoder, uint64_t time, const mda_entity* entity) {
  if (encoder == nullptr) return MDA_BAD_ARGUMENT;
  encoder->arena.reset();
  mda::Entity converted;
  if (!mda::convert(entity, converted, encoder->arena, mda::Limits{}.nesting))
    return MDA_BAD_ARGUMENT;
  return encoder->arena.exhausted() ? MDA_NO_MEMORY
                                    : mda::status_of(encoder->encoder.set(time, converted));
}

mda_status mda_encoder_remove(mda_encoder* encoder, uint64_t time, uint32_t id) {
  return encoder != nullptr ? mda::status_of(encoder->encoder.remove(time, id)) : MDA_BAD_ARGUMENT;
}

mda_status mda_encoder_push(mda_encoder* encoder, const float* const* channels, size_t samples) {
  return encoder != nullptr ? encoder->push(channels, samples) : MDA_BAD_ARGUMENT;
}

mda_status mda_encoder_push_int32(mda_encoder* encoder, const int32_t* const* channels,
                                  size_t samples) {
  return encoder != nullptr ? encoder->push(channels, samples) : MDA_BAD_ARGUMENT;
}

mda_status mda_encoder_flush(mda_encoder* encoder) {
  return encoder != nullptr ? mda::status_of(encoder->encoder.flush()) : MDA_BAD_ARGUMENT;
}
