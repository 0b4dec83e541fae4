/* What the tests in C share: checks, a record of findings, and a stream in memory. */
#ifndef MDA_TESTS_C_SUPPORT_H
#define MDA_TESTS_C_SUPPORT_H

#include <math.h>
#include <string.h>

#include "mda/mda.h"

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == MDA_OK)
/* The first finding since the last FOUND has this code and field. */
#define FOUND(code, field) check(take_finding(code, field), code " in " field, __FILE__, __LINE__)
#define BAD_ARGUMENT(call, field) (CHECK((call) == MDA_BAD_ARGUMENT), FOUND("bad-argument", field))

void check(int holds, const char* text, const char* file, int line);
int is_text(const char* text, const char* expected);
int is_near(float value, double expected, double tolerance);

typedef struct Finding {
  char code[64];
  char message[512];
  char field[64];
  char subject[1024];
  double value; /* NaN if it had none. */
  int64_t entity;
} Finding;

/* The one that FOUND looks at, and how many have come since FOUND last looked. */
extern Finding finding;
extern int finding_count;
int take_finding(const char* code, const char* field);

/* What the last encoder wrote, or the last file that was loaded. */
extern uint8_t stream[1 << 20];
extern size_t stream_size;
extern size_t frame_ends[64];
extern size_t frame_count;
void load_vector(const char* name);

enum { frame_samples = 1920, most_channels = 16, most_samples = 8 * frame_samples };

/* They record findings, write to `stream` and preallocate. The encoder has six channels. */
mda_settings test_settings(void);
/* From this call to finish_encoding(), nothing may allocate. */
mda_encoder* start_encoding(const mda_settings* settings);
/* Channel n has the steady level (n + 1) / 16. */
void push_levels(mda_encoder* encoder, size_t samples);
void finish_encoding(mda_encoder* encoder);

/* A validating decoder at the first frame of `stream`. Until close_stream(), nothing may allocate.
 */
mda_decoder* open_stream(void);
/* Its first appearance in the current frame. */
const mda_entity* entity_with_id(const mda_decoder* decoder, uint32_t id);
void close_stream(mda_decoder* decoder);

extern float heard[most_channels][most_samples];
/* Reads into the start of `heard`. */
size_t hear(mda_player* player, size_t samples);
/* Plays all of `stream` into `heard` with no allocation, and destroys the player. */
size_t play_stream(mda_player* player);
mda_player* new_player(const char* layout, const mda_settings* settings);

size_t allocations_so_far(void);

#endif
