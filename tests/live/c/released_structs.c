/* A program built against the header of release 0.1, which is kept in released/. Its structs have
 * rubbish in their padding and after their ends, where the library must not look. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mda/mda.h"

#ifdef MDA_URI_BED
#error "This test must be compiled against the released header."
#endif

#define CHECK(condition)                                      \
  do {                                                        \
    if (!(condition)) {                                       \
      fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
      exit(1);                                                \
    }                                                         \
  } while (0)

typedef struct Stream {
  uint8_t bytes[4096];
  size_t size;
} Stream;

static void keep_frame(void* user, const uint8_t* bytes, size_t size) {
  Stream* stream = user;
  CHECK(stream->size + size <= sizeof stream->bytes);
  memcpy(stream->bytes + stream->size, bytes, size);
  stream->size += size;
}

static void expect_none(void* user, const mda_diagnostic* diagnostic) {
  (void)user;
  fprintf(stderr, "%s\n", diagnostic->message);
  exit(1);
}

static const mda_settings* settings_among_rubbish(Stream* stream) {
  static mda_settings room[4];
  mda_settings settings = mda_default_settings();
  settings.user = stream;
  settings.on_frame = keep_frame;
  settings.on_diagnostic = expect_none;
  settings.program_uri = "urn:example:old";
  settings.channels = 1;
  memset(room, 0xA5, sizeof room);
  memcpy(room, &settings, offsetof(mda_settings, bits) + sizeof settings.bits);
  return room;
}

static void encode_copy(void* stream, uint32_t start, uint32_t duration, uint32_t depth,
                        const mda_entity* entity) {
  mda_entity room[8];
  memset(room, 0xA5, sizeof room);
  room[0] = *entity;
  CHECK(room[0].size == sizeof(mda_entity) && start == 0 && duration == 2 && depth == 0);
  const float* channels[] = {(const float[]){0.25F, 0.5F}};
  mda_encoder* encoder = NULL;
  CHECK(mda_encoder_create(settings_among_rubbish(stream), &encoder) == MDA_OK);
  CHECK(mda_encoder_set(encoder, 0, room) == MDA_OK);
  CHECK(mda_encoder_push(encoder, channels, 2) == MDA_OK && mda_encoder_flush(encoder) == MDA_OK);
  mda_encoder_destroy(encoder);
}

int main(void) {
  static Stream first;
  static Stream second;
  mda_entity entity = mda_default_entity(1);
  entity.name = "Old";
  entity.loudspeaker = "R";
  entity.content = MDA_CONTENT_MUSIC;
  encode_copy(&first, 0, 2, 0, &entity);

  /* What the visitor is shown can be copied, and makes the same stream again. */
  mda_decoder* decoder = NULL;
  CHECK(mda_decoder_create(settings_among_rubbish(NULL), &decoder) == MDA_OK);
  CHECK(mda_decoder_push(decoder, first.bytes, first.size) == MDA_OK);
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME && mda_decoder_offset(decoder) == 0);
  CHECK(mda_decoder_visit(decoder, encode_copy, &second) == MDA_OK);
  CHECK(second.size == first.size && memcmp(first.bytes, second.bytes, first.size) == 0);
  mda_decoder_destroy(decoder);

  float out[2][3];
  mda_player* player = NULL;
  CHECK(mda_player_create("stereo", settings_among_rubbish(NULL), &player) == MDA_OK);
  CHECK(mda_player_push(player, second.bytes, second.size) == MDA_OK);
  CHECK(mda_player_read(player, (float*[]){out[0], out[1]}, 3) == 2);
  CHECK(out[0][1] == 0 && out[1][0] == 0.25F && out[1][1] == 0.5F);
  mda_player_destroy(player);
  return 0;
}
