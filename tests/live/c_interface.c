/* The C interface, from C: encodes a switch and a bed's channel, then decodes and plays them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mda/mda.h"

#define CHECK(condition)                                      \
  do {                                                        \
    if (!(condition)) {                                       \
      fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
      exit(1);                                                \
    }                                                         \
  } while (0)

enum { length = 3000 };

static uint8_t stream[1 << 16];
static size_t stream_size;
static char last_code[64];
static char visited[256];
static float voices[2][length];

static void keep_frame(void* user, const uint8_t* bytes, size_t size) {
  ++*(int*)user;
  CHECK(stream_size + size <= sizeof stream);
  memcpy(stream + stream_size, bytes, size);
  stream_size += size;
}

static void keep_code(void* user, const mda_diagnostic* diagnostic) {
  (void)user;
  if (last_code[0] == 0) snprintf(last_code, sizeof last_code, "%s", diagnostic->code);
}

static void list_entity(void* user, uint32_t start, uint32_t duration, uint32_t depth,
                        const mda_entity* entity) {
  const size_t used = strlen(visited);
  const char* name = entity->name != NULL ? entity->name : entity->loudspeaker;
  (void)user;
  snprintf(visited + used, sizeof visited - used, "[%u+%u %u:%u %s %.0f]", start, duration, depth,
           entity->id, name != NULL ? name : "-", (double)entity->azimuth);
}

static void encode(void) {
  int frames = 0;
  mda_encoder* encoder = NULL;
  mda_settings settings = mda_default_settings();
  settings.user = &frames;
  settings.on_frame = keep_frame;
  settings.on_diagnostic = keep_code;
  settings.channels = 2;
  CHECK(mda_encoder_create(&settings, &encoder) == MDA_BAD_ARGUMENT);
  CHECK(strcmp(last_code, "bad-settings") == 0);
  settings.program_uri = "not a URI";
  CHECK(mda_encoder_create(&settings, &encoder) == MDA_BAD_ARGUMENT && encoder == NULL);
  settings.program_uri = "urn:example:c";
  settings.preallocate = 1;
  settings.metadata_bytes = SIZE_MAX / 2;
  CHECK(mda_encoder_create(&settings, &encoder) == MDA_NO_MEMORY);
  settings.metadata_bytes = settings.frame_bytes = 1 << 16;
  CHECK(mda_encoder_create(&settings, &encoder) == MDA_OK);

  mda_entity english = mda_default_entity(1);
  mda_entity french = mda_default_entity(2);
  mda_entity choice = mda_default_entity(3);
  const mda_entity* members[] = {&english, &french};
  english.name = "English";
  english.elevation = 100;
  french.channel = 1;
  french.loudspeaker = "R";
  choice.type = MDA_SWITCH;
  choice.members = members;
  choice.member_count = 2;
  last_code[0] = 0;
  CHECK(mda_encoder_set(encoder, 0, &choice) == MDA_REFUSED &&
        strcmp(last_code, "value-out-of-range") == 0);
  CHECK(mda_encoder_set(encoder, 0, NULL) == MDA_BAD_ARGUMENT);
  english.elevation = 0;
  CHECK(mda_encoder_set(encoder, 0, &choice) == MDA_OK &&
        mda_encoder_remove(encoder, 2500, 3) == MDA_OK);

  const float* channels[] = {voices[0], voices[1]};
  CHECK(mda_encoder_push(encoder, channels, length) == MDA_OK && frames == 1);
  CHECK(mda_encoder_flush(encoder) == MDA_OK && frames == 2);
  mda_encoder_destroy(encoder);
}

static void decode(void) {
  mda_decoder* decoder = NULL;
  float sample = 0;
  CHECK(mda_decoder_create(NULL, &decoder) == MDA_OK);
  CHECK(mda_decoder_visit(decoder, list_entity, NULL) == MDA_BAD_ARGUMENT);
  CHECK(mda_decoder_push(decoder, stream, stream_size) == MDA_OK);
  CHECK(mda_decoder_push(decoder, stream, 1) == MDA_BAD_ARGUMENT);
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME && mda_decoder_next(decoder) == MDA_STEP_FRAME);
  CHECK(mda_decoder_offset(decoder) == 1920 && mda_decoder_duration(decoder) == 1080 &&
        mda_decoder_sample_rate(decoder) == 48000);
  CHECK(mda_decoder_visit(decoder, list_entity, NULL) == MDA_OK);
  CHECK(strcmp(visited, "[0+580 0:3 - 0][0+580 1:1 English 0][0+580 1:2 M-030 30]") == 0);
  CHECK(mda_decoder_read_audio(decoder, 1, 5, &sample, 1) == MDA_OK && sample == voices[1][1925]);
  CHECK(mda_decoder_next(decoder) == MDA_STEP_NEED_INPUT && mda_decoder_finish(decoder) == MDA_OK);
  CHECK(mda_decoder_next(decoder) == MDA_STEP_END);
  mda_decoder_destroy(decoder);
}

static void play(void) {
  static float out[2][length + 1];
  float* channels[] = {out[0], out[1]};
  mda_player* player = NULL;
  mda_settings settings = mda_default_settings();
  settings.on_diagnostic = keep_code;
  CHECK(mda_player_create("no such layout", NULL, &player) == MDA_BAD_ARGUMENT);
  CHECK(mda_player_create("stereo", &settings, &player) == MDA_OK &&
        mda_player_channels(player) == 2);
  last_code[0] = 0;
  stream[50] ^= 1;
  CHECK(mda_player_set_listening(player, 6, 0, NULL) == MDA_OK);
  CHECK(mda_player_adjust(NULL, 1, 10, 0, 0, 0, 0) == MDA_BAD_ARGUMENT);
  CHECK(mda_player_select(player, 2) == MDA_OK &&
        mda_player_push(player, stream, stream_size) == MDA_OK);
  CHECK(mda_player_read(player, channels, length + 1) == length &&
        mda_player_sample_rate(player) == 48000);
  CHECK(strcmp(last_code, "crc-mismatch") == 0);
  for (int n = 0; n < length; ++n)
    CHECK(out[0][n] == 0 && out[1][n] == (n >= 1920 && n < 2500 ? voices[1][n] : 0));
  mda_player_destroy(player);
}

int main(void) {
  for (int n = 0; n < length; ++n) {
    voices[0][n] = 0.5F;
    voices[1][n] = (float)n / 4096;
  }
  encode();
  decode();
  play();
  return 0;
}
