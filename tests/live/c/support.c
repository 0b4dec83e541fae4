/* What support.h declares. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

Finding finding;
int finding_count;
uint8_t stream[1 << 20];
size_t stream_size;
size_t frame_ends[64];
size_t frame_count;
float heard[most_channels][most_samples];

static size_t allocations_before_encoding;
static size_t allocations_before_decoding;

void check(int holds, const char* text, const char* file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: %s\n", file, line, text);
  fprintf(stderr, "%d findings pending; last kept: %s, %s, %s\n", finding_count, finding.code,
          finding.field, finding.message);
  exit(1);
}

int is_text(const char* text, const char* expected) {
  return text != NULL && strcmp(text, expected) == 0;
}

int is_near(float value, double expected, double tolerance) {
  return fabs((double)value - expected) <= tolerance;
}

static void keep_finding(void* user, const mda_diagnostic* diagnostic) {
  (void)user;
  if (++finding_count != 1) return;
  snprintf(finding.code, sizeof finding.code, "%s", diagnostic->code);
  snprintf(finding.message, sizeof finding.message, "%s", diagnostic->message);
  snprintf(finding.field, sizeof finding.field, "%s", diagnostic->field);
  snprintf(finding.subject, sizeof finding.subject, "%s", diagnostic->subject);
  finding.value = diagnostic->value != NULL ? *diagnostic->value : (double)NAN;
  finding.entity = diagnostic->entity;
}

int take_finding(const char* code, const char* field) {
  const int matches =
      finding_count != 0 && is_text(finding.code, code) && is_text(finding.field, field);
  if (matches) finding_count = 0;
  return matches;
}

void load_vector(const char* name) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s", MDA_VECTORS, name);
  FILE* file = fopen(path, "rb");
  CHECK(file != NULL);
  stream_size = fread(stream, 1, sizeof stream, file);
  fclose(file);
}

static void keep_frame(void* user, const uint8_t* bytes, size_t size) {
  (void)user;
  CHECK(stream_size + size <= sizeof stream && frame_count < 64);
  memcpy(stream + stream_size, bytes, size);
  stream_size += size;
  frame_ends[frame_count++] = stream_size;
}

mda_settings test_settings(void) {
  mda_settings settings = mda_default_settings();
  settings.on_diagnostic = keep_finding;
  settings.on_frame = keep_frame;
  settings.program_uri = "urn:example:c";
  settings.channels = 6;
  settings.preallocate = 1;
  settings.frame_bytes = settings.metadata_bytes = 1 << 20;
  settings.entities_per_slice = 64;
  settings.hoa_order = 3;
  return settings;
}

mda_encoder* start_encoding(const mda_settings* settings) {
  const mda_settings usual = test_settings();
  mda_encoder* encoder = NULL;
  OK(mda_encoder_create(settings != NULL ? settings : &usual, &encoder));
  stream_size = frame_count = 0;
  allocations_before_encoding = allocations_so_far();
  return encoder;
}

void push_levels(mda_encoder* encoder, size_t samples) {
  static float levels[6][most_samples];
  const float* channels[6];
  for (int channel = 0; channel < 6; ++channel) {
    for (size_t n = 0; n < samples; ++n) levels[channel][n] = (float)(channel + 1) / 16;
    channels[channel] = levels[channel];
  }
  OK(mda_encoder_push(encoder, channels, samples));
}

void finish_encoding(mda_encoder* encoder) {
  OK(mda_encoder_flush(encoder));
  CHECK(allocations_so_far() == allocations_before_encoding);
  CHECK(finding_count == 0);
  mda_encoder_destroy(encoder);
}

mda_decoder* open_stream(void) {
  mda_settings settings = test_settings();
  settings.validate = 1;
  mda_decoder* decoder = NULL;
  OK(mda_decoder_create(&settings, &decoder));
  allocations_before_decoding = allocations_so_far();
  OK(mda_decoder_push(decoder, stream, stream_size));
  OK(mda_decoder_finish(decoder));
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME);
  return decoder;
}

typedef struct Search {
  uint32_t id;
  const mda_entity* found;
} Search;

static void match_id(void* user, uint32_t start, uint32_t duration, uint32_t depth,
                     const mda_entity* entity) {
  Search* search = user;
  (void)start, (void)duration, (void)depth;
  if (search->found == NULL && entity->id == search->id) search->found = entity;
}

const mda_entity* entity_with_id(const mda_decoder* decoder, uint32_t id) {
  Search search = {id, NULL};
  OK(mda_decoder_visit_full(decoder, sizeof(mda_entity), match_id, &search));
  CHECK(search.found != NULL);
  return search.found;
}

void close_stream(mda_decoder* decoder) {
  CHECK(allocations_so_far() == allocations_before_decoding);
  CHECK(finding_count == 0);
  mda_decoder_destroy(decoder);
}

mda_player* new_player(const char* layout, const mda_settings* settings) {
  const mda_settings usual = test_settings();
  mda_player* player = NULL;
  OK(mda_player_create(layout, settings != NULL ? settings : &usual, &player));
  return player;
}

size_t hear(mda_player* player, size_t samples) {
  float* channels[most_channels];
  for (int channel = 0; channel < most_channels; ++channel) channels[channel] = heard[channel];
  return mda_player_read(player, channels, samples);
}

size_t play_stream(mda_player* player) {
  const size_t allocations = allocations_so_far();
  OK(mda_player_push(player, stream, stream_size));
  OK(mda_player_finish(player));
  const size_t samples = hear(player, most_samples);
  CHECK(allocations_so_far() == allocations);
  mda_player_destroy(player);
  return samples;
}
