// Any sequence of calls to the C encoder gives a stream that decodes and plays at its full length,
// and no call fails without saying why.
#include <fuzzer/FuzzedDataProvider.h>

#include <array>
#include <cstring>

#include "harness.hpp"
#include "mda/mda.h"

namespace {

using mda::fuzz::require;

struct Encoded {
  std::vector<std::uint8_t> stream;
  std::size_t findings = 0;
};

/// Makes the arguments of one call, and owns what they point to.
class Arguments {
 public:
  explicit Arguments(FuzzedDataProvider& input)
      : input_(input), name_(input.ConsumeRandomLengthString(8)) {
    input.ConsumeData(&numbers_[pick(number_count - 1)], sizeof(float));
  }

  std::uint32_t id() { return pick(5); }
  float number() { return numbers_[pick(number_count - 1)]; }
  std::int32_t ramp() { return input_.ConsumeIntegralInRange(-3, 300); }

  const mda_entity* entity() {
    for (mda_entity& entity : entities_) {
      entity = mda_default_entity(id());
      entity.type = static_cast<int>(pick(MDA_HOA_CHANNEL + 1));
      entity.channel = pick(2);
      entity.members = members_.data();
      entity.member_count = &entity == entities_.data() ? pick(3) : 0;
      for (std::uint32_t changes = pick(3); changes != 0; --changes) change_field(entity);
    }
    return entities_.data();
  }

  mda_bed bed() {
    mda_bed bed = mda_default_bed(id(), text());
    bed.first_channel = pick(2);
    bed.gain = number();
    bed.name = text();
    return bed;
  }

  mda_program program() {
    mda_program program = mda_default_program();
    measured_ = {text(), loudness(), loudness()};
    drc_ = {text(), &drc_point_, pick(1), text()};
    drc_point_ = {number(), number()};
    extension_ = {text(), bytes_.data(), pick(2)};
    program.name = text();
    program.complexity = input_.ConsumeBool() ? &complexity_ : nullptr;
    program.loudness_profiles = &measured_;
    program.loudness_profile_count = pick(1);
    program.target_loudness = loudness();
    program.drc_profiles = &drc_;
    program.drc_profile_count = pick(1);
    program.dialog_gain = input_.ConsumeBool() ? numbers_.data() : nullptr;
    program.extensions = &extension_;
    program.extension_count = pick(1);
    return program;
  }

 private:
  static constexpr std::uint32_t number_count = 8;

  std::uint32_t pick(std::uint32_t most) { return input_.ConsumeIntegralInRange(0U, most); }

  const char* text() {
    return input_.PickValueInArray<const char*>({nullptr, "L", "LFE", "T+000", "mono", "stereo",
                                                 "urn:example:a", MDA_URI_BED, MDA_URI_SN3D,
                                                 MDA_URI_LKFS, name_.c_str()});
  }

  mda_loudness loudness() { return {&numbers_[pick(4)], pick(2), text()}; }

  void change_field(mda_entity& entity) {
    const std::uint32_t field = pick(16);
    if (field == 0) {
      *input_.PickValueInArray({&entity.gain, &entity.azimuth, &entity.elevation, &entity.radius,
                                &entity.aperture, &entity.divergence}) = number();
    }
    if (field == 1) {
      *input_.PickValueInArray({&entity.name, &entity.loudspeaker, &entity.external_uri,
                                &entity.content_uri, &entity.group_kind, &entity.bed_configuration,
                                &entity.hoa_normalization}) = text();
    }
    if (field == 2) entity.content = static_cast<int>(pick(4));
    if (field == 3) entity.is_diffuse = 1;
    if (field == 4) entity.hoa_order = input_.ConsumeIntegralInRange(-1, 2);
    if (field == 5) entity.hoa_number = input_.ConsumeIntegralInRange(-2, 4);
    if (field == 6) entity.priority = bytes_.data();
    if (field == 7) entity.snap = &numbers_[pick(4)];
    if (field == 8) entity.dialog_fraction = &numbers_[pick(4)];
    if (field == 9) entity.loudness = loudness();
    if (field == 10) entity.interactivity = &(interactivity_ = {.azimuth = number()});
    if (field == 11) entity.lock = &(lock_ = {text(), bytes_.data(), pick(2)});
    if (field == 12) {
      entity.adaptor_matrix = numbers_.data();
      entity.adaptor_element_count = pick(number_count);
    }
    if (field == 13) {
      gain_ = {text(), number()};
      channel_exception_ = {text(), &gain_, pick(1)};
      entity.channel_exceptions = &channel_exception_;
      entity.channel_exception_count = 1;
    }
    if (field == 14) {
      position_exception_ = {text(), number(), number(), number()};
      entity.position_exceptions = &position_exception_;
      entity.position_exception_count = 1;
    }
    if (field == 15) {
      extension_ = {text(), bytes_.data(), pick(2)};
      entity.extensions = &extension_;
      entity.extension_count = 1;
    }
    if (field == 16) {
      entity.group_parameters = bytes_.data();
      entity.group_parameters_size = pick(2);
    }
  }

  FuzzedDataProvider& input_;
  std::string name_;
  std::array<float, number_count> numbers_{0, 0.5F, -23, -6, 1, 30, 0.25F, -1};
  std::array<std::uint8_t, 2> bytes_{1, 255};
  std::array<mda_entity, 3> entities_{};
  // The last member makes a loop.
  std::array<const mda_entity*, 3> members_{&entities_[1], &entities_[2], entities_.data()};
  mda_interactivity interactivity_{};
  mda_lock lock_{};
  mda_channel_gain gain_{};
  mda_channel_exception channel_exception_{};
  mda_position_exception position_exception_{};
  mda_extension extension_{};
  mda_complexity complexity_{bytes_.data(), &bytes_[1]};
  mda_loudness_profile measured_{};
  mda_drc_profile drc_{};
  mda_drc_point drc_point_{};
};

mda_status change_metadata(mda_encoder* encoder, std::uint64_t time, FuzzedDataProvider& input) {
  Arguments with(input);
  const int call = input.ConsumeIntegralInRange(0, 7);
  if (call == 0) return mda_encoder_set(encoder, time, with.entity());
  if (call == 1) return mda_encoder_ramp_to(encoder, time, with.entity(), with.ramp());
  if (call == 2) return mda_encoder_set_member(encoder, time, with.entity(), with.ramp());
  if (call == 3) return mda_encoder_set_gain(encoder, time, with.id(), with.number(), with.ramp());
  if (call == 4) return mda_encoder_remove(encoder, time, with.id());
  if (call == 5) return mda_encoder_fade_out(encoder, time, with.id(), with.ramp());
  if (call == 6) {
    const mda_bed bed = with.bed();
    return mda_encoder_set_bed(encoder, time, &bed, with.ramp());
  }
  const mda_program program = with.program();
  return mda_encoder_set_program(encoder, &program);
}

std::uint64_t encode(FuzzedDataProvider& input, mda_settings settings, Encoded& encoded) {
  settings.user = &encoded;
  settings.on_frame = [](void* user, const std::uint8_t* bytes, std::size_t size) {
    std::vector<std::uint8_t>& stream = static_cast<Encoded*>(user)->stream;
    stream.insert(stream.end(), bytes, bytes + size);
  };
  settings.on_diagnostic = [](void* user, const mda_diagnostic*) {
    ++static_cast<Encoded*>(user)->findings;
  };
  settings.program_uri = "urn:example:fuzz";
  settings.channels = 2;
  settings.frame_rate_numerator = input.ConsumeIntegralInRange(0U, 2000U);
  settings.metadata_bytes = input.ConsumeIntegralInRange(1U << 10, 1U << 17);
  settings.bits = input.ConsumeBool() ? 24 : 32;
  settings.first_offset = input.ConsumeIntegral<std::uint8_t>();
  settings.ramp = input.ConsumeIntegralInRange(-1, 200);
  settings.slices_per_frame = input.ConsumeIntegralInRange(0U, 4U);
  mda_encoder* encoder = nullptr;
  if (mda_encoder_create(&settings, &encoder) != MDA_OK) return 0;
  std::uint64_t now = 0;
  for (int calls = 0; calls < 64 && input.remaining_bytes() != 0; ++calls) {
    const std::size_t findings_before = encoded.findings;
    const int call = input.ConsumeIntegralInRange(0, 3);
    mda_status status = MDA_OK;
    if (call == 0) {
      status = mda_encoder_flush(encoder);
    } else if (call == 1) {
      std::array<float, 100> samples{};
      input.ConsumeData(samples.data(), 8);
      const std::array<const float*, 2> channels = {samples.data(), nullptr};
      const auto count = input.ConsumeIntegralInRange<std::size_t>(0, samples.size());
      status = mda_encoder_push(encoder, channels.data(), count);
      now += count;
    } else {
      status = change_metadata(encoder, now + input.ConsumeIntegralInRange(0U, 200U) - 1, input);
    }
    require(status == MDA_OK || encoded.findings != findings_before, "a failure says why");
  }
  mda_encoder_flush(encoder);
  mda_encoder_destroy(encoder);
  return now;
}

void check_entity(void*, std::uint32_t, std::uint32_t, std::uint32_t, const mda_entity* entity) {
  constexpr std::uint32_t last_bed_member = 7;
  require(entity->id <= last_bed_member, "ids are kept");
  for (std::size_t i = 0; i < entity->extension_count; ++i)
    require(std::strchr(entity->extensions[i].uri, ':') != nullptr, "extensions have URIs");
}

std::uint64_t decoded_length(mda_decoder* decoder, const std::vector<std::uint8_t>& stream) {
  require(mda_decoder_push(decoder, stream.data(), stream.size()) == MDA_OK, "bytes are taken");
  mda_decoder_finish(decoder);
  std::uint64_t length = 0;
  while (mda_decoder_next(decoder) == MDA_STEP_FRAME) {
    mda_program program = mda_default_program();
    mda_decoder_program(decoder, &program);
    mda_decoder_visit(decoder, check_entity, nullptr);
    mda_decoder_visit_full(decoder, sizeof(mda_entity), check_entity, nullptr);
    require(std::strcmp(mda_decoder_program_uri(decoder), "urn:example:fuzz") == 0,
            "the programme's URI is kept");
    length += mda_decoder_duration(decoder);
  }
  return length;
}

void check_player(mda_settings settings, bool is_live, const std::vector<std::uint8_t>& stream,
                  std::uint64_t length) {
  settings.is_live = is_live ? 1 : 0;
  settings.latency_ms = is_live ? MDA_ZERO : 0;
  mda_player* player = nullptr;
  require(mda_player_create("mono", &settings, &player) == MDA_OK, "a player can be made");
  std::vector<float> samples(length + 1);
  float* const channel = samples.data();
  for (int pass = 0; pass < 2; ++pass) {
    mda_player_push(player, stream.data(), stream.size());
    if (!is_live) mda_player_finish(player);
    require(mda_player_read(player, &channel, samples.size()) == length, "every sample is played");
    mda_player_reset(player);
  }
  mda_player_destroy(player);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  FuzzedDataProvider input(data, size);
  mda_settings settings = mda_default_settings();
  settings.entities_per_slice = 8;
  settings.hoa_order = 2;
  settings.profile = input.ConsumeIntegralInRange<int>(MDA_PROFILE_NONE, MDA_PROFILE_D_CINEMA);
  Encoded encoded;
  const std::uint64_t length = encode(input, settings, encoded);
  if (length == 0) return 0;

  settings.validate = 1;
  settings.on_diagnostic = [](void*, const mda_diagnostic* diagnostic) {
    require(diagnostic->severity != MDA_ERROR, diagnostic->code);
  };
  mda_decoder* decoder = nullptr;
  require(mda_decoder_create(&settings, &decoder) == MDA_OK, "a decoder can be made");
  require(decoded_length(decoder, encoded.stream) == length, "every sample pushed is in a frame");
  mda_decoder_reset(decoder, 0);
  require(decoded_length(decoder, encoded.stream) == length, "a reset decoder starts afresh");
  mda_decoder_destroy(decoder);

  // A player is slow to set up.
  if (size % 16 == 0) check_player(settings, size % 32 == 0, encoded.stream, length);
  return 0;
}
