/* The C interface: an encoder, a decoder and a player, for plug-ins and other languages.
 *
 * They are mda::LiveEncoder, mda::Decoder and mda::Player, whose headers say more. The encoder and
 * the decoder are in mda-codec, and the player is in mda-render.
 *
 * Threads: each object belongs to one thread at a time; separate objects share nothing.
 * Real time: only the create functions allocate, if `preallocate` is set; nothing locks or throws.
 * Ownership: arguments need only last for the call, except for the bytes lent by a push function.
 * Structs begin with their own size, so that later releases can add to them. Fill one with its
 * defaults function and then change what you need. */
#ifndef MDA_MDA_H
#define MDA_MDA_H

#include <stddef.h>
#include <stdint.h>

#include "mda/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum mda_status {
  MDA_OK = 0,
  MDA_BAD_ARGUMENT = -1, /* From a create function, the diagnostic callback says more. */
  MDA_REFUSED = -2,      /* The diagnostic callback was told why. */
  MDA_NO_MEMORY = -3
} mda_status;

typedef enum mda_severity { MDA_NOTE, MDA_WARNING, MDA_ERROR } mda_severity;

/* Its strings last for the call. A place that is not known is -1. */
typedef struct mda_diagnostic {
  const char* code; /* Stable across releases, such as "crc-mismatch". */
  const char* message;
  const char* clause;
  mda_severity severity;
  int64_t frame;
  int64_t byte_offset;
  int64_t entity;
} mda_diagnostic;

typedef struct mda_settings {
  size_t size;
  void* user; /* Passed to every callback. */
  void (*on_diagnostic)(void* user, const mda_diagnostic* diagnostic);

  /* Limits; 0 means the default. With `preallocate`, lower the two sizes first. */
  size_t frame_bytes;
  size_t metadata_bytes;
  uint32_t entities_per_slice;
  int preallocate;

  int validate; /* Decoder: report every broken rule. */

  /* Encoder. It needs the first three. */
  void (*on_frame)(void* user, const uint8_t* bytes, size_t size);
  const char* program_uri; /* At most 64 characters, such as "urn:example:show". */
  uint32_t channels;
  uint32_t sample_rate;
  uint32_t frame_rate_numerator;
  uint32_t frame_rate_denominator;
  uint32_t bits; /* 24 or 32. */
} mda_settings;

/* NOLINTBEGIN(modernize-use-nullptr): this is C. */
static inline mda_settings mda_default_settings(void) {
  const mda_settings settings = {
      sizeof(mda_settings), NULL, NULL, 0, 0, 0, 0, 0, NULL, NULL, 0, 48000, 25, 1, 24};
  return settings;
}

enum { MDA_OBJECT, MDA_LFE, MDA_GROUP, MDA_SWITCH, MDA_HOA, MDA_HOA_CHANNEL };
enum { MDA_CONTENT_OTHER, MDA_CONTENT_DIALOG, MDA_CONTENT_EFFECTS, MDA_CONTENT_MUSIC };

/* Degrees and decibels. Azimuth is positive to the right. The encoder takes the first four types.
 */
typedef struct mda_entity {
  size_t size;
  uint32_t id;
  int type;
  const char* name; /* UTF-8, or null. */

  uint32_t channel; /* The encoder's input channel, from 0; in a decoded frame, the asset. */
  uint32_t offset;  /* In a decoded frame: its first sample in the asset. */
  float gain;

  float azimuth;
  float elevation;
  float radius;
  float aperture;
  float divergence;
  int is_diffuse;
  int content;
  const char* loudspeaker; /* For a bed's channel: "L", "M+110" and so on, or null. */

  const struct mda_entity* const* members; /* For the encoder. */
  size_t member_count;
} mda_entity;

static inline mda_entity mda_default_entity(uint32_t id) {
  const mda_entity entity = {
      sizeof(mda_entity), id, MDA_OBJECT, NULL, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, NULL, NULL, 0};
  return entity;
}
/* NOLINTEND(modernize-use-nullptr) */

/* ---- Encoder. Times count samples from the first one pushed. Frames go to `on_frame`. ---- */

typedef struct mda_encoder mda_encoder;

MDA_API mda_status mda_encoder_create(const mda_settings* settings, mda_encoder** encoder);
MDA_API void mda_encoder_destroy(mda_encoder* encoder);
MDA_API mda_status mda_encoder_set(mda_encoder* encoder, uint64_t time, const mda_entity* entity);
MDA_API mda_status mda_encoder_remove(mda_encoder* encoder, uint64_t time, uint32_t id);
/* A pointer for each channel. Full scale is 1 for floats and 2^31 for integers. */
MDA_API mda_status mda_encoder_push(mda_encoder* encoder, const float* const* channels,
                                    size_t samples);
MDA_API mda_status mda_encoder_push_int32(mda_encoder* encoder, const int32_t* const* channels,
                                          size_t samples);
MDA_API mda_status mda_encoder_flush(mda_encoder* encoder);

/* ---- Decoder ---- */

typedef struct mda_decoder mda_decoder;

typedef enum mda_step { MDA_STEP_FRAME, MDA_STEP_GAP, MDA_STEP_NEED_INPUT, MDA_STEP_END } mda_step;

/* The slice starts `start` samples into the frame. Members follow their parent, at `depth` + 1. */
typedef void (*mda_entity_visitor)(void* user, uint32_t start, uint32_t duration, uint32_t depth,
                                   const mda_entity* entity);

/* `settings` may be null. */
MDA_API mda_status mda_decoder_create(const mda_settings* settings, mda_decoder** decoder);
MDA_API void mda_decoder_destroy(mda_decoder* decoder);
/* Lends the bytes until MDA_STEP_NEED_INPUT; push only then. */
MDA_API mda_status mda_decoder_push(mda_decoder* decoder, const uint8_t* bytes, size_t size);
MDA_API mda_status mda_decoder_finish(mda_decoder* decoder);
MDA_API mda_step mda_decoder_next(mda_decoder* decoder);
/* Of the current frame or gap, in samples. */
MDA_API uint64_t mda_decoder_duration(const mda_decoder* decoder);
MDA_API uint32_t mda_decoder_sample_rate(const mda_decoder* decoder);
/* These need a current frame. */
MDA_API uint64_t mda_decoder_offset(const mda_decoder* decoder);
MDA_API mda_status mda_decoder_visit(const mda_decoder* decoder, mda_entity_visitor visitor,
                                     void* user);
MDA_API mda_status mda_decoder_read_audio(const mda_decoder* decoder, uint32_t asset, size_t first,
                                          float* out, size_t samples);

/* ---- Player: the reference renderer behind a decoder ---- */

typedef struct mda_player mda_player;

/* `layout` is a built-in name, such as "5.1" or "ambix3", but not "binaural". `settings` may be
 * null. */
MDA_API mda_status mda_player_create(const char* layout, const mda_settings* settings,
                                     mda_player** player);
MDA_API void mda_player_destroy(mda_player* player);
MDA_API size_t mda_player_channels(mda_player* player);
MDA_API uint32_t mda_player_sample_rate(const mda_player* player);
/* Lends the bytes until mda_player_read() comes up short; push only then. */
MDA_API mda_status mda_player_push(mda_player* player, const uint8_t* bytes, size_t size);
MDA_API mda_status mda_player_finish(mda_player* player);
/* Returns the number of samples written to each channel. */
MDA_API size_t mda_player_read(mda_player* player, float* const* channels, size_t samples);
MDA_API mda_status mda_player_select(mda_player* player, uint32_t id);
/* The listener's options of mda::Renderer. A loudness of 0 and a null profile turn theirs off. */
MDA_API mda_status mda_player_set_listening(mda_player* player, float dialog_gain,
                                            float target_loudness, const char* drc_profile);
MDA_API mda_status mda_player_adjust(mda_player* player, uint32_t id, float azimuth,
                                     float elevation, float aperture, float divergence, float gain);

#ifdef __cplusplus
}
#endif

#endif
