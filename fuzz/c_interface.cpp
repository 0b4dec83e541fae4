// Any sequence of calls to the C encoder gives a stream that decodes and plays at its full length.
#include <fuzzer/FuzzedDataProvider.h>

#include <array>

#include "harness.hpp"
#include "mda/mda.h"

namespace {

using mda::fuzz::require;
using Stream = std::vector<std::uint8_t>;

void set_entity(mda_encoder* encoder, std::uint64_t time, FuzzedDataProvider& input) {
  std::array<mda_entity, 3> entities{};
  const std::array<const mda_entity*, 3> members = {&entities[1], &entities[2],
                                                    entities.data()};  // The last makes a loop.
  const std::string name = input.ConsumeRandomLengthString(8);
  for (mda_entity& entity : entities) {
    entity = mda_default_entity(input.ConsumeIntegralInRange(0U, 5U));
    entity.type = input.ConsumeIntegralInRange(0, 4);
    entity.channel = input.ConsumeIntegralInRange(0U, 2U);
    entity.content = input.ConsumeIntegralInRange(0, 4);
    entity.is_diffuse = input.ConsumeIntegralInRange(0, 1);
    entity.name = input.ConsumeBool() ? name.c_str() : nullptr;
    entity.loudspeaker =
        input.PickValueInArray<const char*>({nullptr, nullptr, "L", "LFE", "T+000", name.c_str()});
    entity.members = members.data();
    entity.member_count = &entity == entities.data() ? input.ConsumeIntegralInRange(0U, 3U) : 0;
    float* value = input.PickValueInArray({&entity.gain, &entity.azimuth, &entity.elevation,
                                           &entity.radius, &entity.aperture, &entity.divergence});
    input.ConsumeData(value, sizeof(float));
  }
  mda_encoder_set(encoder, time, entities.data());
}

std::uint64_t encode(FuzzedDataProvider& input, mda_settings settings, Stream& stream) {
  settings.user = &stream;
  settings.on_frame = [](void* user, const std::uint8_t* bytes, std::size_t size) {
    static_cast<Stream*>(user)->insert(static_cast<Stream*>(user)->end(), bytes, bytes + size);
  };
  settings.program_uri = "urn:example:fuzz";
  settings.channels = 2;
  settings.frame_rate_numerator = input.ConsumeIntegralInRange(0U, 2000U);
  settings.metadata_bytes = input.ConsumeIntegralInRange(1U << 10, 1U << 17);
  settings.bits = input.ConsumeBool() ? 24 : 32;
  mda_encoder* encoder = nullptr;
  if (mda_encoder_create(&settings, &encoder) != MDA_OK) return 0;
  std::uint64_t now = 0;
  for (int calls = 0; calls < 64 && input.remaining_bytes() != 0; ++calls) {
    const int call = input.ConsumeIntegralInRange(0, 3);
    const std::uint64_t time = now + input.ConsumeIntegralInRange(0U, 200U) - 1;
    if (call == 0) set_entity(encoder, time, input);
    if (call == 1) mda_encoder_remove(encoder, time, input.ConsumeIntegralInRange(0U, 5U));
    if (call == 2) mda_encoder_flush(encoder);
    if (call != 3) continue;
    std::array<float, 100> samples{};
    input.ConsumeData(samples.data(), 8);
    const std::array<const float*, 2> channels = {samples.data(), nullptr};
    const auto count = input.ConsumeIntegralInRange<std::size_t>(0, samples.size());
    mda_encoder_push(encoder, channels.data(), count);
    now += count;
  }
  mda_encoder_flush(encoder);
  mda_encoder_destroy(encoder);
  return now;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  FuzzedDataProvider input(data, size);
  mda_settings settings = mda_default_settings();
  settings.entities_per_slice = 8;
  Stream stream;
  const std::uint64_t length = encode(input, settings, stream);
  if (length == 0) return 0;

  settings.validate = 1;
  settings.on_diagnostic = [](void*, const mda_diagnostic* diagnostic) {
    require(diagnostic->severity != MDA_ERROR, diagnostic->code);
  };
  mda_decoder* decoder = nullptr;
  require(mda_decoder_create(&settings, &decoder) == MDA_OK, "a decoder can be made");
  mda_decoder_push(decoder, stream.data(), stream.size());
  mda_decoder_finish(decoder);
  std::uint64_t decoded = 0;
  for (; mda_decoder_next(decoder) == MDA_STEP_FRAME; decoded += mda_decoder_duration(decoder)) {
    mda_decoder_visit(
        decoder,
        [](void*, std::uint32_t, std::uint32_t, std::uint32_t, const mda_entity* entity) {
          require(entity->id <= 5, "ids are kept");
        },
        nullptr);
  }
  mda_decoder_destroy(decoder);
  require(decoded == length, "every sample pushed is in a frame");
  if (size % 16 != 0) return 0;  // A player is slow to set up.

  mda_player* player = nullptr;
  require(mda_player_create("mono", &settings, &player) == MDA_OK, "a player can be made");
  std::vector<float> samples(length + 1);
  float* const channel = samples.data();
  mda_player_push(player, stream.data(), stream.size());
  mda_player_finish(player);
  require(mda_player_read(player, &channel, samples.size()) == length, "every sample is played");
  mda_player_destroy(player);
  return 0;
}
