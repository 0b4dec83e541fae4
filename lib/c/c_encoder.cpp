// mda_encoder: a LiveEncoder whose arguments are C structs, and whose sink is a callback.
#include "c/bridge.hpp"
#include "c/from_c.hpp"
#include "live/ramps.hpp"
#include "mda/live.hpp"

namespace mda {
namespace {

LiveSettings live_settings_from_c(CSettings& settings) {
  const mda_settings& c = settings.values;
  if (c.on_frame == nullptr || c.program_uri == nullptr)
    throw std::invalid_argument("an encoder needs on_frame and program_uri");
  if (c.channels > UINT16_MAX) throw std::invalid_argument("channels must be at most 65535");
  if (c.bits != 24 && c.bits != 32) throw std::invalid_argument("bits must be 24 or 32");
  if (c.slices_per_frame > UINT16_MAX)
    throw std::invalid_argument("slices_per_frame must be at most 65535");
  return {.program_uri = c.program_uri,
          .channels = static_cast<std::uint16_t>(c.channels),
          .sample_rate = c.sample_rate,
          .frame_rate = {c.frame_rate_numerator, c.frame_rate_denominator},
          .encoding = c.bits == 24 ? Encoding::pcm24 : Encoding::pcm32,
          .first_offset = c.first_offset,
          .profile = settings.profile(),
          .limits = settings.limits(),
          .diagnostics = &settings,
          .ramp = optional_setting(c.ramp, "ramp"),
          .slices_per_frame = static_cast<std::uint16_t>(c.slices_per_frame)};
}

std::uint32_t samples_from_c(std::int32_t ramp) {
  return ramp == MDA_ZERO ? 0 : ramp;
}

std::optional<std::uint32_t> ramp_from_c(std::int32_t ramp) {
  if (ramp == MDA_DEFAULT_RAMP) return std::nullopt;
  return samples_from_c(ramp);
}

mda_status status_for_c(bool is_done) {
  return is_done ? MDA_OK : MDA_REFUSED;
}

}  // namespace
}  // namespace mda

struct mda_encoder final : mda::FrameSink {
  explicit mda_encoder(const mda_settings* given)
      : settings(given),
        limits(settings.limits()),
        arena(limits.metadata_bytes, limits.preallocate),
        encoder(mda::live_settings_from_c(settings), *this),
        usual_ramp(mda::usual_ramp(mda::live_settings_from_c(settings))) {}

  void write(mda::Bytes frame) noexcept override {
    is_writing = true;
    settings.values.on_frame(settings.values.user, mda::bytes_for_c(frame), frame.size());
    is_writing = false;
  }

  [[nodiscard]] mda::FromC start_converting() { return {settings, limits.nesting, arena}; }

  // Where these are false, the caller has been told why.

  [[nodiscard]] bool require_ramp(std::int32_t ramp) const {
    if (ramp >= 0 || ramp == MDA_ZERO) return true;
    settings.bad_argument("this is not a number of samples", {"ramp", ramp});
    return false;
  }

  [[nodiscard]] bool require_ramp_or_default(std::int32_t ramp) const {
    return ramp == MDA_DEFAULT_RAMP || require_ramp(ramp);
  }

  [[nodiscard]] bool require_not_writing() const {
    if (is_writing) settings.bad_argument("on_frame cannot push to its encoder, or flush it");
    return !is_writing;
  }

  template <class Sample>
  mda_status push(const Sample* const* channels, std::size_t samples) {
    if (!require_not_writing()) return MDA_BAD_ARGUMENT;
    if (channels == nullptr) return settings.bad_argument("a pointer is null", {"channels"});
    return mda::status_for_c(encoder.push(std::span(channels, settings.values.channels), samples));
  }

  mda::CSettings settings;
  mda::Limits limits;
  mda::Arena arena;
  mda::LiveEncoder encoder;
  std::uint32_t usual_ramp;
  bool is_writing = false;
};

mda_status mda_encoder_create(const mda_settings* settings, mda_encoder** encoder) {
  return mda::create_for_c(encoder, settings);
}

void mda_encoder_destroy(mda_encoder* encoder) {
  delete encoder;
}

mda_status mda_encoder_set(mda_encoder* encoder, uint64_t time, const mda_entity* entity) {
  if (!mda::is_callable(encoder)) return MDA_BAD_ARGUMENT;
  mda::FromC from_c = encoder->start_converting();
  const mda::Entity converted = from_c.entity(entity);
  if (const mda_status status = from_c.finish(); status != MDA_OK) return status;
  return mda::status_for_c(encoder->encoder.set(time, converted));
}

mda_status mda_encoder_ramp_to(mda_encoder* encoder, uint64_t time, const mda_entity* entity,
                               int32_t ramp) {
  if (!mda::is_callable(encoder) || !encoder->require_ramp(ramp)) return MDA_BAD_ARGUMENT;
  mda::FromC from_c = encoder->start_converting();
  const mda::Entity converted = from_c.entity(entity);
  if (const mda_status status = from_c.finish(); status != MDA_OK) return status;
  return mda::status_for_c(encoder->encoder.ramp_to(time, converted, mda::samples_from_c(ramp)));
}

mda_status mda_encoder_set_bed(mda_encoder* encoder, uint64_t time, const mda_bed* bed,
                               int32_t ramp) {
  if (!mda::is_callable(encoder) || !encoder->require_ramp_or_default(ramp))
    return MDA_BAD_ARGUMENT;
  mda::FromC from_c = encoder->start_converting();
  const mda::LiveEncoder::Bed converted = from_c.bed(bed);
  if (const mda_status status = from_c.finish(); status != MDA_OK) return status;
  return mda::status_for_c(encoder->encoder.set_bed(time, converted, mda::ramp_from_c(ramp)));
}

mda_status mda_encoder_set_member(mda_encoder* encoder, uint64_t time, const mda_entity* member,
                                  int32_t ramp) {
  if (!mda::is_callable(encoder) || !encoder->require_ramp_or_default(ramp))
    return MDA_BAD_ARGUMENT;
  mda::FromC from_c = encoder->start_converting();
  const mda::Entity converted = from_c.entity(member);
  if (const mda_status status = from_c.finish(); status != MDA_OK) return status;
  return mda::status_for_c(encoder->encoder.set_member(time, converted, mda::ramp_from_c(ramp)));
}

mda_status mda_encoder_set_gain(mda_encoder* encoder, uint64_t time, uint32_t id, float gain,
                                int32_t ramp) {
  if (!mda::is_callable(encoder) || !encoder->require_ramp_or_default(ramp))
    return MDA_BAD_ARGUMENT;
  return mda::status_for_c(encoder->encoder.set_gain(time, id, {gain}, mda::ramp_from_c(ramp)));
}

mda_status mda_encoder_remove(mda_encoder* encoder, uint64_t time, uint32_t id) {
  if (!mda::is_callable(encoder)) return MDA_BAD_ARGUMENT;
  return mda::status_for_c(encoder->encoder.remove(time, id));
}

mda_status mda_encoder_fade_out(mda_encoder* encoder, uint64_t time, uint32_t id, int32_t ramp) {
  if (!mda::is_callable(encoder) || !encoder->require_ramp_or_default(ramp))
    return MDA_BAD_ARGUMENT;
  const std::uint32_t samples = mda::ramp_from_c(ramp).value_or(encoder->usual_ramp);
  return mda::status_for_c(encoder->encoder.fade_out(time, id, samples));
}

mda_status mda_encoder_set_program(mda_encoder* encoder, const mda_program* program) {
  if (!mda::is_callable(encoder)) return MDA_BAD_ARGUMENT;
  mda::FromC from_c = encoder->start_converting();
  const mda::List<mda::Extension> converted = from_c.program(program);
  if (const mda_status status = from_c.finish(); status != MDA_OK) return status;
  return mda::status_for_c(encoder->encoder.set_program_extensions(converted));
}

mda_status mda_encoder_push(mda_encoder* encoder, const float* const* channels, size_t samples) {
  return mda::is_callable(encoder) ? encoder->push(channels, samples) : MDA_BAD_ARGUMENT;
}

mda_status mda_encoder_push_int32(mda_encoder* encoder, const int32_t* const* channels,
                                  size_t samples) {
  return mda::is_callable(encoder) ? encoder->push(channels, samples) : MDA_BAD_ARGUMENT;
}

mda_status mda_encoder_flush(mda_encoder* encoder) {
  if (!mda::is_callable(encoder) || !encoder->require_not_writing()) return MDA_BAD_ARGUMENT;
  return mda::status_for_c(encoder->encoder.flush());
}
