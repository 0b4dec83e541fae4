/* Time through the C interface: ramps, the grid, offsets, seeking and the live player. */
#include "support.h"

enum { left, right, centre, lfe };

static mda_entity on_loudspeaker(uint32_t id, const char* loudspeaker, uint32_t channel) {
  mda_entity entity = mda_default_entity(id);
  entity.loudspeaker = loudspeaker;
  entity.channel = channel;
  return entity;
}

/* The centre, at 1/16, is faded out from sample 100. */
static void encode_fader(const mda_settings* settings, int32_t ramp) {
  const mda_entity voice = on_loudspeaker(1, "C", 0);
  mda_encoder* encoder = start_encoding(settings);
  OK(mda_encoder_set(encoder, 0, &voice));
  OK(mda_encoder_set_gain(encoder, 100, 1, -INFINITY, ramp));
  push_levels(encoder, frame_samples);
  finish_encoding(encoder);
}

static void encode_fade_out(const mda_settings* settings, int32_t ramp) {
  const mda_entity voice = on_loudspeaker(1, "C", 0);
  mda_encoder* encoder = start_encoding(settings);
  OK(mda_encoder_set(encoder, 0, &voice));
  OK(mda_encoder_fade_out(encoder, 100, 1, ramp));
  push_levels(encoder, frame_samples);
  finish_encoding(encoder);
}

static void check_fade(int start, int ramp) {
  play_stream(new_player("5.1", NULL));
  CHECK(heard[centre][start - 1] == 1.0F / 16 && heard[centre][start + ramp + 1] == 0);
  if (ramp != 0) CHECK(is_near(heard[centre][start + ramp / 2], 0.5 / 16, 0.001));
}

static void ramps_come_from_the_call_or_the_settings(void) {
  mda_settings settings = test_settings();
  encode_fader(&settings, MDA_DEFAULT_RAMP);
  check_fade(100, 960);
  settings.ramp = MDA_ZERO;
  encode_fader(&settings, MDA_DEFAULT_RAMP);
  check_fade(100, 0);
  settings.ramp = 400;
  encode_fader(&settings, MDA_DEFAULT_RAMP);
  check_fade(100, 400);
  encode_fader(&settings, MDA_ZERO);
  check_fade(100, 0);
  encode_fade_out(&settings, MDA_DEFAULT_RAMP);
  check_fade(100, 400);
  encode_fade_out(&settings, MDA_ZERO);
  check_fade(100, 0);
  encode_fader(&settings, 200);
  check_fade(100, 200);

  settings.no_smoothing = 1;
  play_stream(new_player("5.1", &settings));
  CHECK(heard[centre][99] == 1.0F / 16 && heard[centre][150] == 0);

  settings.slices_per_frame = 4;
  encode_fader(&settings, 480);
  check_fade(480, 480);
}

static void beds_members_and_fades_are_heard(void) {
  mda_bed bed = mda_default_bed(10, "stereo");
  bed.first_channel = 2;
  bed.gain = -6;
  bed.name = "Crowd";
  const mda_entity louder_right = on_loudspeaker(12, "R", 3);
  const mda_entity voice = on_loudspeaker(1, "C", 0);
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set_bed(encoder, 0, &bed, MDA_DEFAULT_RAMP));
  OK(mda_encoder_set_member(encoder, 100, &louder_right, 100));
  OK(mda_encoder_ramp_to(encoder, 400, &voice, 200));
  OK(mda_encoder_fade_out(encoder, 1000, 10, 400));
  push_levels(encoder, frame_samples);
  finish_encoding(encoder);

  play_stream(new_player("5.1", NULL));
  CHECK(is_near(heard[left][0], 0.501 * 3 / 16, 1e-4));
  CHECK(is_near(heard[right][0], 0.501 * 4 / 16, 1e-4));
  CHECK(heard[left][300] == heard[left][0] && heard[right][300] == 4.0F / 16);
  CHECK(heard[centre][399] == 0 && is_near(heard[centre][500], 0.5 / 16, 0.001));
  CHECK(is_near(heard[right][1200], 2.0 / 16, 0.003) && heard[right][1401] == 0);
  CHECK(heard[centre][1500] == 1.0F / 16);

  mda_decoder* decoder = open_stream();
  const mda_entity* got = entity_with_id(decoder, 10);
  CHECK(is_text(got->name, "Crowd") && is_text(got->group_kind, MDA_URI_BED));
  close_stream(decoder);
}

/* Four frames on the LFE, from one hour into the programme. Each sample holds its own number. */
enum { first_offset = 3600 * 48000, sample_step = 4097 };

static void encode_counter(void) {
  static int32_t counter[4 * frame_samples];
  for (int n = 0; n < 4 * frame_samples; ++n) counter[n] = (n + 1) * sample_step;
  mda_settings settings = test_settings();
  settings.channels = 1;
  settings.bits = 32;
  settings.first_offset = first_offset;
  mda_entity entity = mda_default_entity(1);
  entity.type = MDA_LFE;
  mda_encoder* encoder = start_encoding(&settings);
  OK(mda_encoder_set(encoder, 0, &entity));
  OK(mda_encoder_push_int32(encoder, (const int32_t*[]){counter}, 4 * (size_t)frame_samples));
  finish_encoding(encoder);
}

static int is_sample(float value, int number) {
  return is_near(value, (number + 1.0) * (double)sample_step / 2147483648.0, 1e-7);
}

static void check_is_frame(mda_decoder* decoder, int index) {
  int32_t samples[2] = {0};
  const uint8_t* bytes = NULL;
  size_t size = 0;
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME);
  CHECK(mda_decoder_offset(decoder) == first_offset + (uint64_t)index * frame_samples);
  CHECK(mda_decoder_byte_offset(decoder) == frame_ends[index - 1]);
  OK(mda_decoder_bytes(decoder, &bytes, &size));
  CHECK(size == frame_ends[index] - frame_ends[index - 1]);
  CHECK(memcmp(bytes, stream + frame_ends[index - 1], size) == 0);
  OK(mda_decoder_read_audio_int32(decoder, 0, frame_samples - 1, samples, 2));
  CHECK(samples[0] == (index + 1) * frame_samples * sample_step && samples[1] == 0);
}

static void a_decoder_seeks(void) {
  mda_settings settings = test_settings();
  settings.first_byte = frame_ends[1] + 9;
  mda_decoder* decoder = NULL;
  OK(mda_decoder_create(&settings, &decoder));
  OK(mda_decoder_push(decoder, stream + settings.first_byte, stream_size - settings.first_byte));
  OK(mda_decoder_finish(decoder));
  check_is_frame(decoder, 3);
  OK(mda_decoder_reset(decoder, 9));
  CHECK(mda_decoder_duration(decoder) == 0);
  OK(mda_decoder_push(decoder, stream + 9, stream_size - 9));
  check_is_frame(decoder, 1);
  CHECK(finding_count == 0);
  mda_decoder_destroy(decoder);
}

static void a_player_seeks(void) {
  mda_player* player = new_player("5.1", NULL);
  OK(mda_player_push(player, stream, stream_size));
  OK(mda_player_finish(player));
  CHECK(hear(player, 100) == 100 && is_sample(heard[lfe][99], 99));
  OK(mda_player_reset(player));
  CHECK(hear(player, 100) == 0);
  OK(mda_player_push(player, stream + frame_ends[1] - 9, stream_size - frame_ends[1] + 9));
  CHECK(hear(player, most_samples) == 2 * (size_t)frame_samples);
  CHECK(is_sample(heard[lfe][1000], 2 * frame_samples + 1000) && finding_count == 0);
  mda_player_destroy(player);
}

static void a_live_player_keeps_its_latency(int32_t latency_ms, size_t latency) {
  mda_settings settings = test_settings();
  settings.is_live = 1;
  settings.latency_ms = latency_ms;
  settings.buffer_bytes = 1 << 16;
  mda_player* player = new_player("5.1", &settings);
  const size_t allocations = allocations_so_far();
  heard[lfe][99] = 1;
  CHECK(hear(player, 100) == 0 && heard[lfe][99] == 0);
  OK(mda_player_push(player, stream, 1000));
  OK(mda_player_push(player, stream + 1000, frame_ends[1] - 1000));
  const size_t buffered = latency + 2 * (size_t)frame_samples;
  CHECK(mda_player_buffered(player) == buffered && mda_player_sample_rate(player) == 48000);
  CHECK(hear(player, most_samples) == buffered && mda_player_buffered(player) == 0);
  CHECK(is_sample(heard[lfe][latency + 1000], 1000));
  OK(mda_player_push(player, stream + frame_ends[1], stream_size - frame_ends[1]));
  CHECK(mda_player_buffered(player) != 0);
  OK(mda_player_reset(player));
  CHECK(hear(player, 100) == 0 && allocations_so_far() == allocations);
  finding_count = 0;
  mda_player_destroy(player);
}

static void a_live_player_has_a_limited_buffer(void) {
  mda_settings settings = test_settings();
  settings.is_live = 1;
  settings.buffer_bytes = frame_ends[1];
  mda_player* player = new_player("5.1", &settings);
  OK(mda_player_push(player, stream, stream_size));
  CHECK(finding_count != 0 && finding.value == (double)settings.buffer_bytes);
  CHECK(mda_player_buffered(player) < 4 * (size_t)frame_samples);
  finding_count = 0;
  mda_player_destroy(player);
}

static size_t length_without_second_frame(int32_t gap_seconds) {
  mda_settings settings = test_settings();
  settings.gap_seconds = gap_seconds;
  mda_player* player = new_player("5.1", &settings);
  OK(mda_player_push(player, stream, frame_ends[0]));
  size_t length = hear(player, most_samples);
  OK(mda_player_push(player, stream + frame_ends[1], stream_size - frame_ends[1]));
  length += hear(player, most_samples);
  mda_player_destroy(player);
  return length / frame_samples;
}

int main(void) {
  ramps_come_from_the_call_or_the_settings();
  beds_members_and_fades_are_heard();
  encode_counter();
  a_decoder_seeks();
  a_player_seeks();
  a_live_player_keeps_its_latency(0, 960);
  a_live_player_keeps_its_latency(MDA_ZERO, 0);
  a_live_player_keeps_its_latency(50, 2400);
  a_live_player_has_a_limited_buffer();
  CHECK(length_without_second_frame(0) == 4 && length_without_second_frame(MDA_ZERO) == 3);
  return 0;
}
