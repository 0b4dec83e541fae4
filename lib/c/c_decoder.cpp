// mda_decoder: a Decoder that checks the order of its calls, and shows its frame as C structs.
#include <algorithm>
#include <array>

#include "c/bridge.hpp"
#include "c/struct_sizes.hpp"
#include "c/to_c.hpp"
#include "mda/codec.hpp"

namespace mda {
namespace {

using CEntities = std::span<const mda_entity* const>;

/// The current frame as C structs. Each part is converted when it is first asked for, and is kept
/// until the next step, so that asking again takes no more memory and spoils no pointer.
class CFrame {
 public:
  explicit CFrame(const Limits& limits) : arena_(limits.metadata_bytes, limits.preallocate) {}

  void forget() {
    arena_.reset();
    program_uri_ = nullptr;
    program_.reset();
    slices_.reset();
  }

  // Each of these gives null if memory ran out.

  const char* program_uri(const Frame& frame) {
    if (program_uri_ == nullptr) program_uri_ = text_for_c(frame.program_uri, arena_);
    return program_uri_;
  }

  const mda_program* program(const Frame& frame) {
    if (program_) return &*program_;
    const mda_program converted = program_for_c(frame.extensions, arena_);
    if (arena_.exhausted()) return nullptr;
    return &program_.emplace(converted);
  }

  const std::span<CEntities>* slices(const Frame& frame) {
    if (slices_) return &*slices_;
    const std::span<CEntities> converted = arena_.make_array<CEntities>(frame.slices.size());
    for (std::size_t i = 0; i < converted.size(); ++i)
      converted[i] = entities_for_c(frame.slices[i].entities, arena_);
    if (arena_.exhausted()) return nullptr;
    return &slices_.emplace(converted);
  }

 private:
  Arena arena_;
  const char* program_uri_ = nullptr;
  std::optional<mda_program> program_;
  std::optional<std::span<CEntities>> slices_;
};

/// Shows one slice to the caller's visitor, parents first.
struct CVisit {
  mda_entity_visitor visitor;
  void* user;
  std::uint32_t start;
  std::uint32_t duration;

  void in_full(CEntities entities, std::uint32_t depth) const {
    for (const mda_entity* entity : entities) {
      visitor(user, start, duration, depth, entity);
      in_full({entity->members, entity->member_count}, depth + 1);
    }
  }

  void lightly(List<Entity> entities, std::uint32_t depth) const {
    for (const Entity& entity : entities) {
      lightly(entity, depth);
      lightly(members_of(entity), depth + 1);
    }
  }

  void lightly(const Entity& entity, std::uint32_t depth) const {
    mda_entity out = plain_fields_for_c(entity);
    // A program built against release 0.1 may copy the entity into a struct of that size, and give
    // the copy to an encoder. It must not claim to be any longer.
    out.size = first_size<mda_entity>;
    std::array<char, 256> name;
    if (!name_of(entity).empty()) out.name = terminated(name_of(entity), name);
    visitor(user, start, duration, depth, &out);
  }
};

mda_step step_for_c(Decoder::Step step) {
  if (step == Decoder::Step::frame) return MDA_STEP_FRAME;
  if (step == Decoder::Step::gap) return MDA_STEP_GAP;
  if (step == Decoder::Step::end) return MDA_STEP_END;
  return MDA_STEP_NEED_INPUT;
}

}  // namespace
}  // namespace mda

struct mda_decoder {
  explicit mda_decoder(const mda_settings* given)
      : settings(given),
        decoder({.limits = settings.limits(),
                 .validate = settings.values.validate != 0,
                 .profile = settings.profile(),
                 .first_byte = settings.values.first_byte,
                 .diagnostics = &settings}),
        converted(settings.limits()) {}

  /// The current frame. If there is none it gives null, and the caller is told.
  static const mda::Frame* require_frame(const mda_decoder* self) {
    if (!mda::is_callable(self)) return nullptr;
    if (self->step == MDA_STEP_FRAME) return &self->decoder.frame();
    self->settings.bad_argument("there is no current frame: the last step was not MDA_STEP_FRAME");
    return nullptr;
  }

  /// Whether the frame may be dropped. If not, the caller is told.
  [[nodiscard]] bool require_no_visit() const {
    if (visits != 0) settings.bad_argument("a visitor cannot step or reset its decoder");
    return visits == 0;
  }

  template <class VisitSlice>
  void visit(mda_entity_visitor visitor, void* user, const VisitSlice& visit_slice) const {
    const mda::List<mda::Slice> slices = decoder.frame().slices;
    ++visits;
    std::uint32_t start = 0;
    for (std::size_t i = 0; i < slices.size(); ++i) {
      visit_slice(mda::CVisit{visitor, user, start, slices[i].duration}, i);
      start += slices[i].duration;
    }
    --visits;
  }

  template <class Sample>
  static mda_status read_audio(const mda_decoder* self, std::uint32_t id, std::size_t first,
                               Sample* out, std::size_t samples) {
    const mda::Frame* frame = require_frame(self);
    if (frame == nullptr) return MDA_BAD_ARGUMENT;
    if (out == nullptr) return self->settings.bad_argument("a pointer is null", {"out"});
    for (const mda::Asset& asset : frame->assets) {
      if (asset.id != id) continue;
      mda::read_samples(asset, first, std::span(out, samples));
      return MDA_OK;
    }
    return self->settings.bad_argument("the frame has no such asset", {"asset", id});
  }

  mda::CSettings settings;
  mda::Decoder decoder;
  mutable mda::CFrame converted;
  mutable std::uint32_t visits = 0;  ///< Those that are under way.
  mda_step step = MDA_STEP_NEED_INPUT;
  bool wants_input = true;
  bool has_finished = false;
};

mda_status mda_decoder_create(const mda_settings* settings, mda_decoder** decoder) {
  return mda::create_for_c(decoder, settings);
}

void mda_decoder_destroy(mda_decoder* decoder) {
  delete decoder;
}

mda_status mda_decoder_push(mda_decoder* decoder, const uint8_t* bytes, size_t size) {
  if (!mda::is_callable(decoder)) return MDA_BAD_ARGUMENT;
  const mda::CSettings& settings = decoder->settings;
  if (bytes == nullptr && size != 0) return settings.bad_argument("a pointer is null", {"bytes"});
  if (decoder->has_finished)
    return settings.bad_argument("the stream was finished: reset the decoder before pushing more");
  if (!decoder->wants_input)
    return settings.bad_argument("the last bytes are still in use: wait for MDA_STEP_NEED_INPUT");
  decoder->decoder.push(mda::bytes_from_c(bytes, size));
  decoder->wants_input = size == 0;
  return MDA_OK;
}

mda_status mda_decoder_finish(mda_decoder* decoder) {
  if (!mda::is_callable(decoder)) return MDA_BAD_ARGUMENT;
  decoder->decoder.finish();
  decoder->has_finished = true;
  return MDA_OK;
}

mda_status mda_decoder_reset(mda_decoder* decoder, uint64_t first_byte) {
  if (!mda::is_callable(decoder) || !decoder->require_no_visit()) return MDA_BAD_ARGUMENT;
  decoder->decoder.reset(first_byte);
  decoder->step = MDA_STEP_NEED_INPUT;
  decoder->wants_input = true;
  decoder->has_finished = false;
  return MDA_OK;
}

mda_step mda_decoder_next(mda_decoder* decoder) {
  using Step = mda::Decoder::Step;
  if (!mda::is_callable(decoder) || !decoder->require_no_visit()) return MDA_STEP_END;
  decoder->converted.forget();
  decoder->step = MDA_STEP_NEED_INPUT;  // The callback must not see the frame that is going.
  Step step = Step::packet;
  while (step == Step::packet) step = decoder->decoder.next();
  decoder->wants_input = step == Step::need_input;
  decoder->step = mda::step_for_c(step);
  return decoder->step;
}

uint64_t mda_decoder_duration(const mda_decoder* decoder) {
  if (decoder == nullptr) return 0;
  if (decoder->step == MDA_STEP_FRAME) return decoder->decoder.frame().duration;
  return decoder->step == MDA_STEP_GAP ? decoder->decoder.gap() : 0;
}

uint32_t mda_decoder_sample_rate(const mda_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.sample_rate() : 0;
}

uint64_t mda_decoder_offset(const mda_decoder* decoder) {
  const mda::Frame* frame = mda_decoder::require_frame(decoder);
  return frame != nullptr ? frame->offset : 0;
}

uint64_t mda_decoder_byte_offset(const mda_decoder* decoder) {
  return mda_decoder::require_frame(decoder) != nullptr ? decoder->decoder.byte_offset() : 0;
}

mda_status mda_decoder_bytes(const mda_decoder* decoder, const uint8_t** bytes, size_t* size) {
  if (mda_decoder::require_frame(decoder) == nullptr) return MDA_BAD_ARGUMENT;
  if (bytes == nullptr) return decoder->settings.bad_argument("a pointer is null", {"bytes"});
  if (size == nullptr) return decoder->settings.bad_argument("a pointer is null", {"size"});
  *bytes = mda::bytes_for_c(decoder->decoder.bytes());
  *size = decoder->decoder.bytes().size();
  return MDA_OK;
}

const char* mda_decoder_program_uri(const mda_decoder* decoder) {
  const mda::Frame* frame = mda_decoder::require_frame(decoder);
  if (frame == nullptr) return nullptr;
  const char* uri = decoder->converted.program_uri(*frame);
  if (uri == nullptr) decoder->settings.no_memory();
  return uri;
}

mda_status mda_decoder_program(const mda_decoder* decoder, mda_program* program) {
  const mda::Frame* frame = mda_decoder::require_frame(decoder);
  if (frame == nullptr) return MDA_BAD_ARGUMENT;
  const mda::CSettings& settings = decoder->settings;
  if (program == nullptr) return settings.bad_argument("a pointer is null", {"program"});
  const std::size_t size = mda::size_given(program);
  if (!mda::is_known_size<mda_program>(size)) {
    return settings.bad_argument("a struct's size is wrong: start from its defaults function",
                                 {"program", static_cast<double>(size)});
  }
  const mda_program* converted = decoder->converted.program(*frame);
  if (converted == nullptr) return settings.no_memory();
  *program = *converted;
  return MDA_OK;
}

mda_status mda_decoder_visit_full(const mda_decoder* decoder, size_t entity_size,
                                  mda_entity_visitor visitor, void* user) {
  const mda::Frame* frame = mda_decoder::require_frame(decoder);
  if (frame == nullptr) return MDA_BAD_ARGUMENT;
  const mda::CSettings& settings = decoder->settings;
  if (visitor == nullptr) return settings.bad_argument("a pointer is null", {"visitor"});
  if (entity_size != sizeof(mda_entity)) {
    return settings.bad_argument("this is not the size of any mda_entity that the library knows",
                                 {"entity_size", static_cast<double>(entity_size)});
  }
  const std::span<mda::CEntities>* slices = decoder->converted.slices(*frame);
  if (slices == nullptr) return settings.no_memory();
  decoder->visit(visitor, user, [&](const mda::CVisit& visit, std::size_t slice) {
    visit.in_full((*slices)[slice], 0);
  });
  return MDA_OK;
}

mda_status mda_decoder_visit(const mda_decoder* decoder, mda_entity_visitor visitor, void* user) {
  const mda::Frame* frame = mda_decoder::require_frame(decoder);
  if (frame == nullptr) return MDA_BAD_ARGUMENT;
  if (visitor == nullptr) return decoder->settings.bad_argument("a pointer is null", {"visitor"});
  decoder->visit(visitor, user, [&](const mda::CVisit& visit, std::size_t slice) {
    visit.lightly(frame->slices[slice].entities, 0);
  });
  return MDA_OK;
}

mda_status mda_decoder_read_audio(const mda_decoder* decoder, uint32_t asset, size_t first,
                                  float* out, size_t samples) {
  return mda_decoder::read_audio(decoder, asset, first, out, samples);
}

mda_status mda_decoder_read_audio_int32(const mda_decoder* decoder, uint32_t asset, size_t first,
                                        int32_t* out, size_t samples) {
  return mda_decoder::read_audio(decoder, asset, first, out, samples);
}
