#include <array>

#include "c/bridge.hpp"
#include "mda/codec.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

void describe_for_c(const Object& in, mda_entity& out) {
  const Position position = in.position.value_or(Position{});
  out.azimuth = position.azimuth.value_or(Degrees{}).value;
  out.elevation = position.elevation.value_or(Degrees{}).value;
  out.radius = position.radius.value_or(1);
  out.aperture = in.aperture.value_or(Degrees{}).value;
  out.divergence = in.divergence.value_or(Degrees{}).value;
  out.is_diffuse = in.coherent == false ? 1 : 0;
  const std::string_view content = in.content_kind.value_or(Label{}).uri();
  out.content = content == uri::dialog    ? MDA_CONTENT_DIALOG
                : content == uri::effects ? MDA_CONTENT_EFFECTS
                : content == uri::music   ? MDA_CONTENT_MUSIC
                                          : MDA_CONTENT_OTHER;
  if (const Channel* channel = routed_channel(in)) out.loudspeaker = channel->name.data();
}

struct CVisit {
  mda_entity_visitor visitor;
  void* user;
  std::uint32_t start = 0;
  std::uint32_t duration = 0;

  void visit(List<Entity> entities, std::uint32_t depth) const {
    for (const Entity& entity : entities) {
      visit(entity, depth);
      visit(members_of(entity), depth + 1);
    }
  }

  void visit(const Entity& entity, std::uint32_t depth) const {
    mda_entity out = mda_default_entity(entity.id);
    out.type = static_cast<int>(entity.body.index());
    out.member_count = members_of(entity).size();
    std::array<char, 256>
        name{};  // C wants a zero after it. A longer name is cut between characters.
    std::string_view text = name_of(entity);
    std::size_t length = std::min(text.size(), name.size() - 1);
    while (length != 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
    if (text.copy(name.data(), length) != 0) out.name = name.data();
    if (const Source* source = source_of(entity)) {
      out.channel = source->external_uri ? UINT32_MAX : source->asset;
      out.offset = source->offset.value_or(0);
      out.gain = source->gain.value_or(Decibels{}).value;
    }
    if (const auto* object = std::get_if<Object>(&entity.body)) describe_for_c(*object, out);
    visitor(user, start, duration, depth, &out);
  }
};

}  // namespace
}  // namespace mda

struct mda_decoder {
  explicit mda_decoder(const mda_settings* given)
      : settings(given),
        decoder({.limits = settings.limits(),
                 .validate = settings.values.validate != 0,
                 .diagnostics = &settings}) {}

  static const mda::Frame* frame_of(const mda_decoder* self) {
    return self != nullptr && self->step == MDA_STEP_FRAME ? &self->decoder.frame() : nullptr;
  }

  mda::CSettings settings;
  mda::Decoder decoder;
  mda_step step = MDA_STEP_NEED_INPUT;
  bool wants_input = true;
};

mda_status mda_decoder_create(const mda_settings* settings, mda_decoder** decoder) {
  return mda::create_for_c(decoder, settings);
}

void mda_decoder_destroy(mda_decoder* decoder) {
  delete decoder;
}

mda_status mda_decoder_push(mda_decoder* decoder, const uint8_t* bytes, size_t size) {
  if (decoder == nullptr || (bytes == nullptr && size != 0) || !decoder->wants_input)
    return MDA_BAD_ARGUMENT;
  decoder->decoder.push(mda::bytes_from_c(bytes, size));
  decoder->wants_input = size == 0;
  return MDA_OK;
}

mda_status mda_decoder_finish(mda_decoder* decoder) {
  if (decoder == nullptr) return MDA_BAD_ARGUMENT;
  decoder->decoder.finish();
  decoder->wants_input = false;
  return MDA_OK;
}

mda_step mda_decoder_next(mda_decoder* decoder) {
  using Step = mda::Decoder::Step;
  if (decoder == nullptr) return MDA_STEP_END;
  Step step = Step::packet;
  while (step == Step::packet) step = decoder->decoder.next();
  decoder->wants_input = step == Step::need_input;
  return decoder->step = step == Step::frame ? MDA_STEP_FRAME
                         : step == Step::gap ? MDA_STEP_GAP
                         : step == Step::end ? MDA_STEP_END
                                             : MDA_STEP_NEED_INPUT;
}

uint64_t mda_decoder_duration(const mda_decoder* decoder) {
  if (const mda::Frame* frame = mda_decoder::frame_of(decoder)) return frame->duration;
  return decoder != nullptr && decoder->step == MDA_STEP_GAP ? decoder->decoder.gap() : 0;
}

uint32_t mda_decoder_sample_rate(const mda_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.sample_rate() : 0;
}

uint64_t mda_decoder_offset(const mda_decoder* decoder) {
  const mda::Frame* frame = mda_decoder::frame_of(decoder);
  return frame != nullptr ? frame->offset : 0;
}

mda_status mda_decoder_visit(const mda_decoder* decoder, mda_entity_visitor visitor, void* user) {
  const mda::Frame* frame = mda_decoder::frame_of(decoder);
  if (frame == nullptr || visitor == nullptr) return MDA_BAD_ARGUMENT;
  mda::CVisit visit{visitor, user};
  for (const mda::Slice& slice : frame->slices) {
    visit.duration = slice.duration;
    visit.visit(slice.entities, 0);
    visit.start += slice.duration;
  }
  return MDA_OK;
}

mda_status mda_decoder_read_audio(const mda_decoder* decoder, uint32_t asset, size_t first,
                                  float* out, size_t samples) {
  const mda::Frame* frame = mda_decoder::frame_of(decoder);
  if (frame == nullptr || out == nullptr) return MDA_BAD_ARGUMENT;
  for (const mda::Asset& candidate : frame->assets) {
    if (candidate.id != asset) continue;
    mda::read_samples(candidate, first, {out, samples});
    return MDA_OK;
  }
  return MDA_BAD_ARGUMENT;
}
