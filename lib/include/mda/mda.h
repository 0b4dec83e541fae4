/* The C interface: an encoder, a decoder and a player, for plug-ins and other languages.
 *
 * They are mda::LiveEncoder, mda::Decoder and mda::Player or mda::LivePlayer, whose headers say
 * more. The encoder and the decoder are in mda-codec, the player is in mda-render, and the
 * mda_layout functions are in mda-formats. Numbers such as 7.4.3 are clauses of ETSI TS 103 223.
 *
 * Threads: each object belongs to one thread at a time; separate objects share nothing.
 * Real time: only the create and load functions allocate, if `preallocate` is set; nothing locks
 * or throws.
 * Ownership: arguments, and all that they point to, need only last for the call, except for the
 * bytes lent by a push function. You free nothing but handles, whose destroy functions take null.
 * Units: degrees and decibels. Azimuth is positive to the right. Text is UTF-8.
 *
 * A struct that begins with its own size may grow in later releases. Fill one with its defaults
 * function and then change what you need. The other structs that you fill never change, so start
 * them from zeros. What is optional is a pointer or a list, and is absent if null or empty. */
#ifndef MDA_MDA_H
#define MDA_MDA_H

#include <stddef.h>
#include <stdint.h>

#include "mda/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Results and findings ---- */

/* With every failure the diagnostic callback is told why, unless the handle itself is null. */
typedef enum mda_status {
  MDA_OK = 0,
  MDA_BAD_ARGUMENT = -1, /* The call is wrong in itself, or comes at the wrong time. */
  MDA_REFUSED = -2,      /* It breaks a rule of the stream or a limit, or a file is unusable. */
  MDA_NO_MEMORY = -3
} mda_status;

typedef enum mda_severity { MDA_NOTE, MDA_WARNING, MDA_ERROR } mda_severity;

/* What it points to lasts for the call. Its strings may be empty, but are never null. A place that
 * is not known is -1. */
typedef struct mda_diagnostic {
  const char* code; /* Stable across releases, such as "crc-mismatch". */
  const char* message;
  const char* clause;
  mda_severity severity;
  int64_t frame;       /* Counted from 0. */
  int64_t byte_offset; /* From the start of the stream. */
  int64_t entity;      /* Its id. */
  const char* field;   /* The field at fault, as the standard or this header names it. */
  const double* value; /* The number at fault, or the limit that was passed. Optional. */
  const char* subject; /* The name or URI at fault, up to 1023 bytes. From the input: escape it. */
} mda_diagnostic;

/* ---- Settings ---- */

/* Further rules that a stream can be held to: Table 7.2, and the radius of 6.4.8.2. */
enum {
  MDA_PROFILE_NONE,
  MDA_PROFILE_BASELINE,
  MDA_PROFILE_MAIN,
  MDA_PROFILE_HIGH,
  MDA_PROFILE_D_CINEMA
};

/* In an int32_t of mda_settings, 0 asks for the default and this asks for zero. */
enum { MDA_ZERO = -1 };

/* One struct can serve an encoder, a decoder and a player: each ignores what is for the others. */
typedef struct mda_settings {
  size_t size;
  void* user; /* Passed to every callback. */
  /* Optional. It must not call a function of the object that is reporting. */
  void (*on_diagnostic)(void* user, const mda_diagnostic* diagnostic);

  /* Limits; 0 means the default. With `preallocate`, lower the two sizes first. */
  size_t frame_bytes;          /* Default 256 MiB. */
  size_t metadata_bytes;       /* Working memory for one frame's metadata. Default 256 MiB. */
  uint32_t entities_per_slice; /* At all depths together. Default 4096. */
  int preallocate;             /* Take all memory at set-up, and never allocate again. */

  int validate; /* Decoder: report every broken rule. */

  /* Encoder. It needs the first three. The bytes of a frame last for the call. */
  void (*on_frame)(void* user, const uint8_t* bytes, size_t size);
  const char* program_uri; /* At most 64 characters, such as "urn:example:show". */
  uint32_t channels;       /* Of the input. */
  uint32_t sample_rate;
  uint32_t frame_rate_numerator;
  uint32_t frame_rate_denominator;
  uint32_t bits;             /* 24 or 32. */
  uint64_t first_offset;     /* Where the first sample lies on the programme's timeline. */
  int32_t ramp;              /* The samples that a change takes. Default 20 ms. */
  uint32_t slices_per_frame; /* A grid that changes wait for. With 0, each has its own sample. */

  /* Decoder: the place in the stream of the first byte pushed. Above 0, whatever comes before the
   * first frame is skipped without a finding. */
  uint64_t first_byte;
  int profile; /* An MDA_PROFILE. For the encoder, and for a decoder that validates. */

  /* More limits. */
  int32_t nesting;      /* Of groups and switches. Default 64. */
  int32_t hoa_order;    /* Default 15. */
  int32_t loudspeakers; /* Default 256. */
  int32_t gap_seconds;  /* A longer jump in time is a splice, not silence. Default 600. */

  /* Player. */
  int no_smoothing;    /* Gains step at each slice, and do not ramp across it. */
  int is_live;         /* Keep time with a sound card, as mda::LivePlayer does. */
  int32_t latency_ms;  /* Live: how long each frame waits after it has arrived. Default 20. */
  size_t buffer_bytes; /* Live: for the frames that wait. 0 means 16 MiB. */
} mda_settings;

/* ---- The parts of entities and programmes ----
 *
 * Where a field names a layout or a loudspeaker, a decoder gives its URI. An encoder takes a URI or
 * a built-in name, such as "5.1" or "L". The rare label that is a run of numbers and not a URI is
 * decoded as "#1.2.3", and cannot be encoded. */

#define MDA_URI_BED "http://mdaif.org/bpx/1.0/groupkind/bed"
#define MDA_URI_LUFS "http://mdaif.org/bpx/1.0/loudnessunit/LUFS"
#define MDA_URI_LKFS "http://mdaif.org/bpx/1.0/loudnessunit/LKFS"
#define MDA_URI_DBTP "http://mdaif.org/bpx/1.0/loudnessunit/dBTP"
#define MDA_URI_LU "http://mdaif.org/bpx/1.0/loudnessunit/LU"
#define MDA_URI_FUMA "http://mdaif.org/bpx/1.0/hoa/normalization/fuma"
#define MDA_URI_N3D "http://mdaif.org/bpx/1.0/hoa/normalization/n3d"
#define MDA_URI_SN3D "http://mdaif.org/bpx/1.0/hoa/normalization/sn3d"
#define MDA_URI_N2D "http://mdaif.org/bpx/1.0/hoa/normalization/n2d"
#define MDA_URI_SN2D "http://mdaif.org/bpx/1.0/hoa/normalization/sn2d"

/* 4.5.17 */
typedef struct mda_channel_gain {
  const char* loudspeaker;
  float gain; /* -63.75 to 0. */
} mda_channel_gain;

/* 4.5.16: on the target layout, these gains replace panning. A player scales them to unit power. */
typedef struct mda_channel_exception {
  const char* target; /* Null for any layout that has all these loudspeakers. */
  const mda_channel_gain* gains;
  size_t gain_count;
} mda_channel_exception;

/* 4.5.15: on the target layout, this position replaces the object's. */
typedef struct mda_position_exception {
  const char* target;
  float azimuth;
  float elevation;
  float radius; /* 0 to 2. The loudspeakers are at 1. */
} mda_position_exception;

/* 7.4.6: how far a listener may move each value, either way. */
typedef struct mda_interactivity {
  float azimuth; /* Angles are whole degrees, up to 255. */
  float elevation;
  float aperture;
  float divergence;
  float gain; /* Up to 63.75. */
} mda_interactivity;

/* 7.4.7: a player mutes a locked entity, and all its members. */
typedef struct mda_lock {
  const char* locker;    /* A URI. Optional. */
  const uint8_t* key_id; /* Optional. */
  size_t key_id_size;
} mda_lock;

/* 7.4.3: one value for the whole time measured, or several spread evenly over it. */
typedef struct mda_loudness {
  const float* values; /* In steps of 0.1: 0 to 80 for LU, and otherwise -70 to 10. */
  size_t value_count;
  const char* units; /* Null means LUFS, but LU for a range and dBTP for a true peak. */
} mda_loudness;

/* 7.4.2: the programme as measured on one layout. Every field is optional. */
typedef struct mda_loudness_profile {
  const char* configuration; /* The layout. */
  mda_loudness integrated;
  mda_loudness dialog;
  mda_loudness non_dialog;
  mda_loudness short_term;
  mda_loudness momentary;
  mda_loudness range;
  mda_loudness true_peak;
} mda_loudness_profile;

/* 7.4.1: the most that the programme asks of a player. Every field is optional. */
typedef struct mda_complexity {
  const uint8_t* max_objects;         /* A switch counts as its largest member. */
  const uint8_t* min_fragment_length; /* In samples; 255 stands for 255 or more. */
  const int* has_hoa;
} mda_complexity;

/* Whole decibels from -61 to 0. */
typedef struct mda_drc_point {
  float input;
  float output;
} mda_drc_point;

/* 7.4.4.2: the curve runs from (-61, -61) through the points to (0, 0). A profile with neither
 * points nor units has no curve. */
typedef struct mda_drc_profile {
  const char* uri;
  const mda_drc_point* points;
  size_t point_count;
  const char* units; /* Null means LUFS. */
} mda_drc_profile;

/* An extension that this library does not know, such as one of your own. */
typedef struct mda_extension {
  const char* uri;
  const uint8_t* payload;
  size_t payload_size;
} mda_extension;

/* ---- Entities, beds and programmes ---- */

enum { MDA_OBJECT, MDA_LFE, MDA_GROUP, MDA_SWITCH, MDA_HOA, MDA_HOA_CHANNEL };
enum { MDA_CONTENT_OTHER, MDA_CONTENT_DIALOG, MDA_CONTENT_EFFECTS, MDA_CONTENT_MUSIC };

/* 4.5.6: an object, an LFE, a group, a switch, an HOA object or one of its channels. */
typedef struct mda_entity {
  size_t size;
  uint32_t id;
  int type;
  const char* name; /* Optional. A frame has it only where the entity first appears. */

  /* The audio of an object, an LFE or an HOA channel. */
  uint32_t channel; /* The encoder's input channel, from 0; in a decoded frame, the asset. */
  uint32_t offset;  /* In a decoded frame, or for external audio: its first sample in the asset. */
  float gain;       /* -102.5 to 25, or -INFINITY. */

  /* An object. */
  float azimuth;
  float elevation;  /* -90 to 90. */
  float radius;     /* 0 to 2. */
  float aperture;   /* 0 to 180. */
  float divergence; /* 0 to 180. */
  int is_diffuse;
  int content; /* An MDA_CONTENT. */
  /* For a bed's channel: "L", "M+110" and so on, or null. It stands for that position and a channel
   * exception. If there are channel_exceptions it adds nothing, and must agree with them. */
  const char* loudspeaker;

  /* A group, a switch or an HOA object. A switch plays its first member by default. */
  const struct mda_entity* const* members;
  size_t member_count;

  /* An object, an LFE or an HOA channel: audio outside the stream. Optional. With it, `channel` is
   * ignored by an encoder, and is UINT32_MAX from a decoder. */
  const char* external_uri;

  /* An object. All are optional. */
  const char* content_uri; /* What kind of content MDA_CONTENT_OTHER is. */
  const mda_channel_exception* channel_exceptions;
  size_t channel_exception_count;
  const mda_position_exception* position_exceptions;
  size_t position_exception_count;
  const mda_interactivity* interactivity;
  const mda_lock* lock;         /* Any other entity can have one too. */
  const uint8_t* priority;      /* 0 is the lowest. */
  const float* snap;            /* 0 to 1. */
  const float* dialog_fraction; /* 0 to 1. */

  /* A group. All are optional. */
  const char* group_kind;          /* MDA_URI_BED, or a URI of your own. */
  const char* bed_configuration;   /* The layout of a bed. It implies MDA_URI_BED. */
  const uint8_t* group_parameters; /* Of any other kind. The first byte holds six bits. */
  size_t group_parameters_size;

  /* An HOA object. The optional matrix turns its members into ACN/N3D: (order + 1) squared rows
   * and a column for each member, row by row, between -32 and 32. */
  const float* adaptor_matrix;
  size_t adaptor_element_count;
  int32_t hoa_order;

  /* An HOA channel. */
  int32_t hoa_number;            /* ACN; or -1 for none, under an adaptor matrix. */
  const char* hoa_normalization; /* Null means MDA_URI_N3D. */

  /* Any entity. Both are optional. */
  mda_loudness loudness;
  const mda_extension* extensions;
  size_t extension_count;
} mda_entity;

/* A group with a member for each loudspeaker, whose ids are `id` + 1, `id` + 2 and so on. */
typedef struct mda_bed {
  size_t size;
  uint32_t id;
  const char* layout;     /* A built-in layout of loudspeakers, such as "5.1". */
  uint32_t first_channel; /* Of the input. The others follow it, in the layout's order. */
  float gain;
  const char* name; /* Optional. */
} mda_bed;

/* 7.3.3: what a frame says of the whole programme. Every field is optional. */
typedef struct mda_program {
  size_t size;
  const char* name;
  const mda_complexity* complexity;
  const mda_loudness_profile* loudness_profiles;
  size_t loudness_profile_count;
  mda_loudness target_loudness; /* -35 to -4. */
  const mda_drc_profile* drc_profiles;
  size_t drc_profile_count;
  const float* dialog_gain; /* Applied on request, or with a DRC profile: -32 to 31.75. */
  const mda_extension* extensions;
  size_t extension_count;
} mda_program;

/* ---- Defaults ---- */

/* Each language warns of the other's way to clear a struct. */
/* clang-format off */
#ifdef __cplusplus
#define MDA_CLEARED {}
#else
#define MDA_CLEARED {0}
#endif
/* clang-format on */

static inline mda_settings mda_default_settings(void) {
  mda_settings settings = MDA_CLEARED;
  settings.size = sizeof settings;
  settings.sample_rate = 48000;
  settings.frame_rate_numerator = 25;
  settings.frame_rate_denominator = 1;
  settings.bits = 24;
  return settings;
}

/* An object in front, on the first input channel. */
static inline mda_entity mda_default_entity(uint32_t id) {
  mda_entity entity = MDA_CLEARED;
  entity.size = sizeof entity;
  entity.id = id;
  entity.radius = 1;
  return entity;
}

static inline mda_bed mda_default_bed(uint32_t id, const char* layout) {
  mda_bed bed = MDA_CLEARED;
  bed.size = sizeof bed;
  bed.id = id;
  bed.layout = layout;
  return bed;
}

static inline mda_program mda_default_program(void) {
  mda_program program = MDA_CLEARED;
  program.size = sizeof program;
  return program;
}

#undef MDA_CLEARED

/* ---- Encoder. Times count samples from the first one pushed. Frames go to `on_frame`. ---- */

typedef struct mda_encoder mda_encoder;

/* As the `ramp` of the calls that allow it: change as mda_encoder_set() does. With a number of
 * samples, they change as mda_encoder_ramp_to() does. Any `ramp` may be MDA_ZERO, which is 0. */
enum { MDA_DEFAULT_RAMP = -2 };

MDA_API mda_status mda_encoder_create(const mda_settings* settings, mda_encoder** encoder);
/* It does not flush. */
MDA_API void mda_encoder_destroy(mda_encoder* encoder);
/* Adds a top-level entity, with all its members, or replaces the one with the same id. Changes
 * take the settings' ramp, and what is new starts at its full level. */
MDA_API mda_status mda_encoder_set(mda_encoder* encoder, uint64_t time, const mda_entity* entity);
/* The same with a ramp of this many samples, over which whatever is new fades in. */
MDA_API mda_status mda_encoder_ramp_to(mda_encoder* encoder, uint64_t time,
                                       const mda_entity* entity, int32_t ramp);
/* Adds or replaces a bed. `ramp` may be MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_set_bed(mda_encoder* encoder, uint64_t time, const mda_bed* bed,
                                       int32_t ramp);
/* Replaces the member that has the same id, at any depth. `ramp` may be MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_set_member(mda_encoder* encoder, uint64_t time,
                                          const mda_entity* member, int32_t ramp);
/* Changes only the gain of an entity at any depth, or of all its members. `ramp` may be
 * MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_set_gain(mda_encoder* encoder, uint64_t time, uint32_t id,
                                        float gain, int32_t ramp);
/* Cuts a top-level entity off at that sample. */
MDA_API mda_status mda_encoder_remove(mda_encoder* encoder, uint64_t time, uint32_t id);
/* Fades a top-level entity to silence over this many samples, and then removes it. `ramp` may be
 * MDA_DEFAULT_RAMP, for the settings' ramp. */
MDA_API mda_status mda_encoder_fade_out(mda_encoder* encoder, uint64_t time, uint32_t id,
                                        int32_t ramp);
/* Replaces all that is said of the programme, for the frame being filled and all later ones. */
MDA_API mda_status mda_encoder_set_program(mda_encoder* encoder, const mda_program* program);
/* A pointer for each channel; null means silence. Full scale is 1 for floats and 2^31 for
 * integers. Neither these nor mda_encoder_flush() can be called from `on_frame`. */
MDA_API mda_status mda_encoder_push(mda_encoder* encoder, const float* const* channels,
                                    size_t samples);
MDA_API mda_status mda_encoder_push_int32(mda_encoder* encoder, const int32_t* const* channels,
                                          size_t samples);
/* Sends what has been pushed as a short frame. */
MDA_API mda_status mda_encoder_flush(mda_encoder* encoder);

/* ---- Decoder. What it hands out is its own, and lasts until its next step or reset. ---- */

typedef struct mda_decoder mda_decoder;

typedef enum mda_step { MDA_STEP_FRAME, MDA_STEP_GAP, MDA_STEP_NEED_INPUT, MDA_STEP_END } mda_step;

/* The slice starts `start` samples into the frame. Members follow their parent, at `depth` + 1.
 * A visitor may read from the decoder, but not step, reset or destroy it. */
typedef void (*mda_entity_visitor)(void* user, uint32_t start, uint32_t duration, uint32_t depth,
                                   const mda_entity* entity);

/* `settings` may be null. */
MDA_API mda_status mda_decoder_create(const mda_settings* settings, mda_decoder** decoder);
MDA_API void mda_decoder_destroy(mda_decoder* decoder);
/* Lends the bytes until MDA_STEP_NEED_INPUT; push only then. */
MDA_API mda_status mda_decoder_push(mda_decoder* decoder, const uint8_t* bytes, size_t size);
/* Says that nothing follows the bytes last pushed. */
MDA_API mda_status mda_decoder_finish(mda_decoder* decoder);
/* Forgets the stream and gives back any bytes lent, as after a seek to `first_byte`. */
MDA_API mda_status mda_decoder_reset(mda_decoder* decoder, uint64_t first_byte);
/* Steps to the next frame, or to a gap where frames are missing or damaged. */
MDA_API mda_step mda_decoder_next(mda_decoder* decoder);
/* Of the current frame or gap, in samples. */
MDA_API uint64_t mda_decoder_duration(const mda_decoder* decoder);
MDA_API uint32_t mda_decoder_sample_rate(const mda_decoder* decoder);

/* The rest need a current frame. Without one, those that have no status return 0 or null. */

/* Of its first sample, on the programme's timeline. */
MDA_API uint64_t mda_decoder_offset(const mda_decoder* decoder);
/* Of its first byte, in the stream. */
MDA_API uint64_t mda_decoder_byte_offset(const mda_decoder* decoder);
/* The frame as it was in the stream. */
MDA_API mda_status mda_decoder_bytes(const mda_decoder* decoder, const uint8_t** bytes,
                                     size_t* size);
MDA_API const char* mda_decoder_program_uri(const mda_decoder* decoder);
/* Fills a struct of yours, which must come from mda_default_program(). */
MDA_API mda_status mda_decoder_program(const mda_decoder* decoder, mda_program* program);
/* Visits every entity of every slice, with all its fields and members, so that one at depth 0 can
 * go straight to an encoder. `entity_size` is sizeof(mda_entity). */
MDA_API mda_status mda_decoder_visit_full(const mda_decoder* decoder, size_t entity_size,
                                          mda_entity_visitor visitor, void* user);
/* A lighter visit. Each entity lasts only for its call, and ends at `member_count`, as its size
 * says. `members` is null, and a name is cut to 255 bytes. */
MDA_API mda_status mda_decoder_visit(const mda_decoder* decoder, mda_entity_visitor visitor,
                                     void* user);
/* Copies an asset's samples from `first` on, and zeros past its end. Full scale is 1 for floats
 * and 2^31 for integers. */
MDA_API mda_status mda_decoder_read_audio(const mda_decoder* decoder, uint32_t asset, size_t first,
                                          float* out, size_t samples);
MDA_API mda_status mda_decoder_read_audio_int32(const mda_decoder* decoder, uint32_t asset,
                                                size_t first, int32_t* out, size_t samples);

/* ---- Layouts from files. These three are in mda-formats, and loading does I/O. ---- */

typedef struct mda_layout mda_layout;

/* A built-in layout or "binaural" by its name, or else a room from a file. `settings` may be null,
 * and gives only the diagnostic callback, which is told the file, the line and the cause. */
MDA_API mda_status mda_layout_load(const char* name_or_path, const mda_settings* settings,
                                   mda_layout** layout);
/* For headphones. With a null path, it has the head responses that come with libmysofa. */
MDA_API mda_status mda_layout_load_binaural(const char* sofa_path, const mda_settings* settings,
                                            mda_layout** layout);
MDA_API void mda_layout_destroy(mda_layout* layout);

/* ---- Player: the reference renderer behind a decoder ---- */

typedef struct mda_player mda_player;

/* `layout` is a built-in name, such as "5.1" or "ambix3", but not "binaural". `settings` may be
 * null. */
MDA_API mda_status mda_player_create(const char* layout, const mda_settings* settings,
                                     mda_player** player);
/* The same for a layout that was loaded, which can be destroyed as soon as this returns. */
MDA_API mda_status mda_player_create_with_layout(const mda_layout* layout,
                                                 const mda_settings* settings, mda_player** player);
MDA_API void mda_player_destroy(mda_player* player);
MDA_API size_t mda_player_channels(mda_player* player);
/* Of the audio being played; 0 before the first frame. */
MDA_API uint32_t mda_player_sample_rate(const mda_player* player);
/* Lends the bytes until mda_player_read() comes up short; push only then. A live player copies
 * them, and takes them at any time. */
MDA_API mda_status mda_player_push(mda_player* player, const uint8_t* bytes, size_t size);
/* Says that nothing follows the bytes last pushed. Not for a live player. */
MDA_API mda_status mda_player_finish(mda_player* player);
/* Returns the number of samples written to each channel. A live player always writes them all, and
 * returns how many came from its buffer. If a channel is null, nothing is read. */
MDA_API size_t mda_player_read(mda_player* player, float* const* channels, size_t samples);
/* Only for a live player: the samples that can be read before it runs dry. */
MDA_API size_t mda_player_buffered(const mda_player* player);
/* To seek: forgets what was pushed and played, and gives back any bytes lent. Then push from any
 * byte. The listener's choices stay. */
MDA_API mda_status mda_player_reset(mda_player* player);
/* From the next frame, a switch plays the member that has this id or contains it. */
MDA_API mda_status mda_player_select(mda_player* player, uint32_t id);
/* Forgets those choices, so that each switch goes back to its first member. */
MDA_API mda_status mda_player_select_defaults(mda_player* player);
/* The listener's options of mda::Renderer. A loudness of 0 and a null profile turn theirs off. */
MDA_API mda_status mda_player_set_listening(mda_player* player, float dialog_gain,
                                            float target_loudness, const char* drc_profile);
/* Adds the programme's own dialogue gain to the listener's, once, with or without a DRC profile. */
MDA_API mda_status mda_player_use_stream_dialog_gain(mda_player* player, int is_used);
/* Aims at the programme's own target loudness. If it has none, the listener's target holds. */
MDA_API mda_status mda_player_use_stream_target_loudness(mda_player* player, int is_used);
/* Adds to an object's own values, within its interactivity. Up to 64 objects can be adjusted. */
MDA_API mda_status mda_player_adjust(mda_player* player, uint32_t id, float azimuth,
                                     float elevation, float aperture, float divergence, float gain);

#ifdef __cplusplus
}
#endif

#endif
