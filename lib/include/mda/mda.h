/** @file
 * The C interface: an encoder, a decoder and a player, for plug-ins and other languages.
 *
 * They are mda::LiveEncoder, mda::Decoder and mda::Player or mda::LivePlayer, whose headers say
 * more. The encoder and the decoder are in mda-codec, the player is in mda-render, and the
 * mda_layout functions are in mda-formats. Numbers such as 7.4.3 are clauses of ETSI TS 103 223.
 *
 * - Threads: each object belongs to one thread at a time; separate objects share nothing.
 * - Real time: only the create and load functions allocate, if `preallocate` is set; nothing locks
 *   or throws.
 * - Ownership: arguments, and all that they point to, need only last for the call, except for the
 *   bytes lent by a push function. You free nothing but handles, whose destroy functions take null.
 * - Failure: any call that has a status returns #MDA_BAD_ARGUMENT for a null handle, for a null
 *   pointer that is not optional, and when it comes from its own object's diagnostic callback.
 * - Units: degrees and decibels. Azimuth is positive to the right. Text is UTF-8.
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

/** @defgroup c_results C: results and findings
 * How the calls of mda.h say that they failed, and why.
 * @{ */

/** The result of a call. With every failure the diagnostic callback is told why, unless the handle
 * itself is null. */
typedef enum mda_status {
  MDA_OK = 0,            /**< The call was accepted. */
  MDA_BAD_ARGUMENT = -1, /**< The call is wrong in itself, or comes at the wrong time. */
  MDA_REFUSED = -2,      /**< It breaks a rule of the stream or a limit, or a file is unusable. */
  MDA_NO_MEMORY = -3     /**< The machine's memory, or mda_settings::metadata_bytes, ran out. */
} mda_status;

/** How much a finding matters. */
typedef enum mda_severity {
  MDA_NOTE,    /**< It is worth knowing, but nothing is wrong. */
  MDA_WARNING, /**< The work goes on, but the result may not be what was meant. */
  MDA_ERROR    /**< A rule or a limit is broken, or something was refused or lost. */
} mda_severity;

/** One finding. What it points to lasts only for the callback. Its strings may be empty, but are
 * never null. */
typedef struct mda_diagnostic {
  const char* code;      /**< A name that is stable across releases, such as "crc-mismatch". */
  const char* message;   /**< What is wrong, in English. */
  const char* clause;    /**< The clause of the standard, or empty for a rule of our own. */
  mda_severity severity; /**< How much it matters. */
  int64_t frame;         /**< The frame, counted from 0, or -1. */
  int64_t byte_offset;   /**< The place, in bytes from the start of the stream, or -1. */
  int64_t entity;        /**< The id of the entity at fault, or -1. */
  const char* field;     /**< The field at fault, as the standard or this header names it. */
  const double* value;   /**< The number at fault, or the limit that was passed. It may be null. */
  /** The name or URI at fault, up to 1023 bytes. It comes from the input, so escape it. */
  const char* subject;
} mda_diagnostic;

/** @} */

/** @defgroup c_settings C: settings
 * What an encoder, a decoder or a player is created with.
 * @{ */

/** Further rules that a stream can be held to (Table 7.2), for mda_settings::profile. */
enum {
  MDA_PROFILE_NONE,     /**< There are no further rules. */
  MDA_PROFILE_BASELINE, /**< At most 4 objects sound at once. */
  MDA_PROFILE_MAIN,     /**< At most 16 objects sound at once. */
  MDA_PROFILE_HIGH,     /**< At most 26 objects sound at once. */
  MDA_PROFILE_D_CINEMA  /**< Every radius is 1 (6.4.8.2). */
};

/** In an int32_t of mda_settings, 0 asks for the default. */
enum { MDA_ZERO = -1 /**< This asks for zero itself. */ };

/** The settings of an encoder, a decoder and a player. Start from mda_default_settings(). One
 * struct can serve all three: each copies it, and ignores what is for the others. */
typedef struct mda_settings {
  size_t size; /**< The struct's own size, from its defaults function. */
  void* user;  /**< It is passed to both callbacks, and must last as long as the object. */
  /** Is told of each finding, during the call that makes it. It is optional. It must not call a
   * function of the object that is reporting. */
  void (*on_diagnostic)(void* user, const mda_diagnostic* diagnostic);

  size_t frame_bytes;          /**< The largest frame, with its audio. 0 means 256 MiB. */
  size_t metadata_bytes;       /**< Working memory for one frame's metadata. 0 means 256 MiB. */
  uint32_t entities_per_slice; /**< The most entities in a slice, at all depths. 0 means 4096. */
  /** Take all memory at set-up, and never allocate again. Lower the two sizes above first. */
  int preallocate;

  int validate; /**< Decoder: report every broken rule, and not only those that spoil a frame. */

  /** Encoder, required: takes each whole frame, whose bytes last only for the call. It may give the
   * encoder changes, but may not push or flush. */
  void (*on_frame)(void* user, const uint8_t* bytes, size_t size);
  /** Encoder, required: a URI of at most 64 characters, such as "urn:example:show". */
  const char* program_uri;
  uint32_t channels;    /**< Encoder, required: the number of input channels, up to 65535. */
  uint32_t sample_rate; /**< Encoder: 48000, which the defaults function sets, or 96000. */
  /** Encoder: frames a second, as in mda::FrameRate. The defaults function sets 25. */
  uint32_t frame_rate_numerator;
  /** Encoder: what divides that, such as 1001 for 30000. The defaults function sets 1. */
  uint32_t frame_rate_denominator;
  uint32_t bits;         /**< Encoder: bits in a sample: 24, which the defaults give, or 32. */
  uint64_t first_offset; /**< Encoder: the first sample's place on the programme's timeline. */
  int32_t ramp;          /**< Encoder: the samples that a change takes. 0 means 20 ms. */
  /** Encoder: a grid of this many steps in a frame, which changes wait for. With 0, each lands on
   * its own sample. */
  uint32_t slices_per_frame;

  /** Decoder: the place in the stream of the first byte pushed. Above 0, whatever comes before the
   * first frame is skipped without a finding. */
  uint64_t first_byte;
  /** #MDA_PROFILE_NONE or another profile, for an encoder and for a decoder that validates. */
  int profile;

  int32_t nesting;      /**< How deeply entities may lie within each other. 0 means 64. */
  int32_t hoa_order;    /**< The highest order of an HOA object. 0 means 15. */
  int32_t loudspeakers; /**< Player: the most loudspeakers, or output channels. 0 means 256. */
  int32_t gap_seconds;  /**< A longer jump in time is a splice, and not silence. 0 means 600. */

  int no_smoothing; /**< Player: gains step at each slice, and do not ramp across it. */
  int is_live;      /**< Player: keep time with a sound card, as mda::LivePlayer does. */
  /** Live player: the milliseconds that each frame waits after it arrives. 0 means 20. Allow
   * for the length of a read as well as for lateness. A player that is not live refuses this and
   * `buffer_bytes`, unless they are 0. */
  int32_t latency_ms;
  /** Live player: room for the frames that wait, at least 4096 bytes. 0 means 16 MiB. */
  size_t buffer_bytes;
} mda_settings;

/** @} */

/** @defgroup c_parts C: the parts of entities and programmes
 * The small structs that an mda_entity or an mda_program points to.
 *
 * Where a field names a layout or a loudspeaker, a decoder gives its URI. An encoder takes a URI or
 * a built-in name, such as "5.1" or "L". The rare label that is a run of numbers and not a URI is
 * decoded as `#1.2.3`, and cannot be encoded.
 * @{ */

/** The mda_entity::group_kind of a group that has a member for each loudspeaker of a layout. */
#define MDA_URI_BED "http://mdaif.org/bpx/1.0/groupkind/bed"
/** The mda_loudness::units of a loudness, by the EBU's name. */
#define MDA_URI_LUFS "http://mdaif.org/bpx/1.0/loudnessunit/LUFS"
/** The same units by the ITU's name. */
#define MDA_URI_LKFS "http://mdaif.org/bpx/1.0/loudnessunit/LKFS"
/** The mda_loudness::units of a true peak. */
#define MDA_URI_DBTP "http://mdaif.org/bpx/1.0/loudnessunit/dBTP"
/** The mda_loudness::units of a loudness range. */
#define MDA_URI_LU "http://mdaif.org/bpx/1.0/loudnessunit/LU"
/** The mda_entity::hoa_normalization of Furse and Malham, which goes up to order 3. */
#define MDA_URI_FUMA "http://mdaif.org/bpx/1.0/hoa/normalization/fuma"
/** Full normalisation in three dimensions, the default mda_entity::hoa_normalization. */
#define MDA_URI_N3D "http://mdaif.org/bpx/1.0/hoa/normalization/n3d"
/** Semi-normalisation in three dimensions, as in AmbiX. */
#define MDA_URI_SN3D "http://mdaif.org/bpx/1.0/hoa/normalization/sn3d"
/** Full normalisation in two dimensions. */
#define MDA_URI_N2D "http://mdaif.org/bpx/1.0/hoa/normalization/n2d"
/** Semi-normalisation in two dimensions. */
#define MDA_URI_SN2D "http://mdaif.org/bpx/1.0/hoa/normalization/sn2d"

/** One loudspeaker's share of an object (4.5.17). */
typedef struct mda_channel_gain {
  const char* loudspeaker; /**< Its name or its URI. It is required. */
  float gain;              /**< In decibels, from -63.75 to 0. */
} mda_channel_gain;

/** On the target layout, these gains replace panning (4.5.16). */
typedef struct mda_channel_exception {
  const char* target;            /**< The layout, or null for any that has all the loudspeakers. */
  const mda_channel_gain* gains; /**< A player scales them to unit power. */
  size_t gain_count;             /**< The number of `gains`. */
} mda_channel_exception;

/** On the target layout, this position replaces the object's (4.5.15). */
typedef struct mda_position_exception {
  const char* target; /**< The layout, or null for any that no other exception suits. */
  float azimuth;      /**< In degrees from the front, positive to the right. */
  float elevation;    /**< In degrees above the horizon, from -90 to 90. */
  float radius;       /**< From 0 to 2. The loudspeakers are at 1, so do not leave it at 0. */
} mda_position_exception;

/** How far a listener may move each value of an object, either way (7.4.6). */
typedef struct mda_interactivity {
  float azimuth;    /**< In whole degrees, up to 255. */
  float elevation;  /**< In whole degrees, up to 255. */
  float aperture;   /**< In whole degrees, up to 255. */
  float divergence; /**< In whole degrees, up to 255. */
  float gain;       /**< In decibels, up to 63.75. */
} mda_interactivity;

/** Says that the audio is scrambled (7.4.7). A player mutes the entity, and all its members. */
typedef struct mda_lock {
  const char* locker;    /**< The URI of the method of scrambling. It is optional. */
  const uint8_t* key_id; /**< That method's name for the key. It is optional. */
  size_t key_id_size;    /**< The bytes in `key_id`. */
} mda_lock;

/** One reading for the whole time measured, or several spread evenly over it (7.4.3). */
typedef struct mda_loudness {
  const float* values; /**< In steps of 0.1: from 0 to 80 for LU, and otherwise from -70 to 10. */
  size_t value_count;  /**< The number of `values`. With 0, the loudness is absent. */
  const char* units;   /**< A URI. Null means LUFS, but LU for a range and dBTP for a true peak. */
} mda_loudness;

/** The programme as measured on one layout (7.4.2). Every field is optional. */
typedef struct mda_loudness_profile {
  const char* configuration; /**< The layout. */
  mda_loudness integrated;   /**< The loudness of the whole, which a player levels by. */
  mda_loudness dialog;       /**< The integrated loudness of the dialogue alone. */
  mda_loudness non_dialog;   /**< The integrated loudness of all but the dialogue. */
  mda_loudness short_term;   /**< The loudness over windows of 3 s. */
  mda_loudness momentary;    /**< The loudness over windows of 400 ms. */
  mda_loudness range;        /**< The loudness range, in LU. */
  mda_loudness true_peak;    /**< The true peak, in dBTP. */
} mda_loudness_profile;

/** The most that the programme asks of a player (7.4.1). Every field is optional. */
typedef struct mda_complexity {
  /** The most objects that sound at once. A switch counts as its largest member. */
  const uint8_t* max_objects;
  /** The shortest slice that has entities, in samples. 255 stands for 255 or more. */
  const uint8_t* min_fragment_length;
  const int* has_hoa; /**< Whether there is any HOA object. */
} mda_complexity;

/** A point of a compression curve, in whole decibels from -61 to 0. */
typedef struct mda_drc_point {
  float input;  /**< A loudness before compression. */
  float output; /**< What that loudness becomes. */
} mda_drc_point;

/** One way to compress the programme (7.4.4.2). The curve runs from (-61, -61) through the points
 * to (0, 0). A profile with neither points nor units has no curve. */
typedef struct mda_drc_profile {
  const char* uri;             /**< Its name, for mda_player_set_listening(). It is required. */
  const mda_drc_point* points; /**< In rising order of their input. */
  size_t point_count;          /**< The number of `points`. */
  const char* units;           /**< #MDA_URI_LUFS or #MDA_URI_LKFS. Null means LUFS. */
} mda_drc_profile;

/** An extension that this library does not know, such as one of your own. */
typedef struct mda_extension {
  const char* uri;        /**< Its name, which no known extension may have. It is required. */
  const uint8_t* payload; /**< What follows the extension's name and length. */
  size_t payload_size;    /**< The bytes in `payload`. */
} mda_extension;

/** @} */

/** @defgroup c_entities C: entities, beds and programmes
 * The metadata that an encoder takes and a decoder gives. None of it owns what it points to.
 * @{ */

/** What an entity is, for mda_entity::type. */
enum {
  MDA_OBJECT,     /**< A mono sound with a place and a size. */
  MDA_LFE,        /**< Low-frequency effects. */
  MDA_GROUP,      /**< All its members play. */
  MDA_SWITCH,     /**< One of its members plays, by default the first. */
  MDA_HOA,        /**< A sound field in higher-order Ambisonics, whose members are its channels. */
  MDA_HOA_CHANNEL /**< One signal of such a field. */
};
/** What an object carries, for mda_entity::content. */
enum {
  MDA_CONTENT_OTHER,   /**< It is not stated, or mda_entity::content_uri states it. */
  MDA_CONTENT_DIALOG,  /**< Speech, which a listener's dialogue gain acts on. */
  MDA_CONTENT_EFFECTS, /**< Sound effects. */
  MDA_CONTENT_MUSIC    /**< Music. */
};

/** An object, an LFE, a group, a switch, an HOA object or one of its channels (4.5.6). Start from
 * mda_default_entity(). Every pointer is optional. If a field does not suit the type, an encoder
 * ignores it up to `member_count`, and refuses it after that. */
typedef struct mda_entity {
  size_t size;      /**< The struct's own size, from its defaults function. */
  uint32_t id;      /**< It names one thing, of one type, for the whole programme. */
  int type;         /**< #MDA_OBJECT, which is the default, or another type. */
  const char* name; /**< A name for people. A frame has it where the entity first appears. */

  /** The audio of an object, an LFE or an HOA channel. For an encoder it is an input channel, from
   * 0. In a decoded frame it is the asset's id. */
  uint32_t channel;
  /** The slice's first sample in that asset. An encoder reads it only for external audio. */
  uint32_t offset;
  float gain; /**< The gain of that audio in decibels, from -102.5 to 25, or -INFINITY. */

  float azimuth;    /**< Object: degrees from the front, positive to the right. */
  float elevation;  /**< Object: degrees above the horizon, from -90 to 90. */
  float radius;     /**< Object: from 0 to 2. The default is 1, where the loudspeakers are. */
  float aperture;   /**< Object: half the angle of the cone that it fills, from 0 to 180. */
  float divergence; /**< Object: half the horizontal arc that it spreads over, from 0 to 180. */
  int is_diffuse;   /**< Object: whether its loudspeakers get decorrelated signals. */
  int content;      /**< Object: #MDA_CONTENT_OTHER, which is the default, or another kind. */
  /** Object: for a bed's channel, "L", "M+110" and so on, or else null. It stands for that position
   * and a channel exception. Beside `channel_exceptions` it adds nothing, and must agree with
   * them. */
  const char* loudspeaker;

  /** Group, switch or HOA object: a pointer to each member. */
  const struct mda_entity* const* members;
  size_t member_count; /**< The number of `members`. */

  /** Object, LFE or HOA channel: audio outside the stream. With it, `channel` is ignored by an
   * encoder, and is UINT32_MAX from a decoder. */
  const char* external_uri;

  const char* content_uri; /**< Object: what kind of content #MDA_CONTENT_OTHER is. */
  /** Object: the layouts on which it goes straight to loudspeakers. */
  const mda_channel_exception* channel_exceptions;
  size_t channel_exception_count; /**< The number of `channel_exceptions`. */
  /** Object: the layouts on which it is somewhere else. No two exceptions may share a target. */
  const mda_position_exception* position_exceptions;
  size_t position_exception_count; /**< The number of `position_exceptions`. */
  /** Object: what mda_player_adjust() may change. One that has exceptions cannot have this. */
  const mda_interactivity* interactivity;
  const mda_lock* lock;    /**< Any entity: present if the audio is scrambled. */
  const uint8_t* priority; /**< Object: which to keep when there are too many. 0 is the lowest. */
  /** Object: from 0 to 1. If panning gives a loudspeaker more gain, the loudest plays it alone. */
  const float* snap;
  /** Object: how much of it is dialogue, from 0 to 1. Null means 1 for dialogue, and else 0. */
  const float* dialog_fraction;

  const char* group_kind;        /**< Group: #MDA_URI_BED, or a URI of your own. */
  const char* bed_configuration; /**< Group: the layout of a bed. It implies #MDA_URI_BED. */
  /** Group: the parameters of any kind but a bed. The first byte holds six bits. */
  const uint8_t* group_parameters;
  size_t group_parameters_size; /**< The bytes in `group_parameters`. */

  /** HOA object: a matrix that turns its members into ACN/N3D. It has (order + 1)
   * squared rows and a column for each member, row by row, between -32 and 32. */
  const float* adaptor_matrix;
  size_t adaptor_element_count; /**< The number of elements in `adaptor_matrix`. */
  int32_t hoa_order;            /**< HOA object: its order, up to mda_settings::hoa_order. */

  /** HOA channel: its ACN, or -1 for none, under an adaptor matrix. */
  int32_t hoa_number;
  const char* hoa_normalization; /**< HOA channel: a URI. Null means #MDA_URI_N3D. */

  mda_loudness loudness;           /**< Any entity: its own loudness. */
  const mda_extension* extensions; /**< Any entity: those that the library does not know. */
  size_t extension_count;          /**< The number of `extensions`. */
} mda_entity;

/** A group with a member for each loudspeaker of a layout. Start from mda_default_bed(). */
typedef struct mda_bed {
  size_t size;        /**< The struct's own size, from its defaults function. */
  uint32_t id;        /**< The group's id. Its members have `id` + 1, `id` + 2 and so on. */
  const char* layout; /**< A built-in layout of loudspeakers, such as "5.1". */
  /** The input of its first loudspeaker, from 0. The others follow it, in the layout's order. */
  uint32_t first_channel;
  float gain;       /**< The gain of each member, in decibels. */
  const char* name; /**< The group's name. It is optional. */
} mda_bed;

/** What a frame says of the whole programme (7.3.3). Start from mda_default_program(). All but the
 * size is optional. */
typedef struct mda_program {
  size_t size;                      /**< The struct's own size, from its defaults function. */
  const char* name;                 /**< The programme's name, for people. */
  const mda_complexity* complexity; /**< What a player must be able to do. */
  const mda_loudness_profile* loudness_profiles; /**< One for each layout that was measured. */
  size_t loudness_profile_count;                 /**< The number of `loudness_profiles`. */
  mda_loudness target_loudness;        /**< How loud it is meant to play, from -35 to -4. */
  const mda_drc_profile* drc_profiles; /**< The listener chooses at most one. */
  size_t drc_profile_count;            /**< The number of `drc_profiles`. */
  /** In decibels, from -32 to 31.75. A player applies it on request, or with a DRC profile. */
  const float* dialog_gain;
  const mda_extension* extensions; /**< Those that the library does not know. */
  size_t extension_count;          /**< The number of `extensions`. */
} mda_program;

/** @} */

/* Each language warns of the other's way to clear a struct. */
/** @cond */
/* clang-format off */
#ifdef __cplusplus
#define MDA_CLEARED {}
#else
#define MDA_CLEARED {0}
#endif
/* clang-format on */
/** @endcond */

/** Returns settings for 24 bits at 48 kHz and 25 frames a second, with no callbacks.
 * @ingroup c_settings */
static inline mda_settings mda_default_settings(void) {
  mda_settings settings = MDA_CLEARED;
  settings.size = sizeof settings;
  settings.sample_rate = 48000;
  settings.frame_rate_numerator = 25;
  settings.frame_rate_denominator = 1;
  settings.bits = 24;
  return settings;
}

/** Returns an object in front, at 0 dB, on the first input channel.
 * @ingroup c_entities */
static inline mda_entity mda_default_entity(uint32_t id) {
  mda_entity entity = MDA_CLEARED;
  entity.size = sizeof entity;
  entity.id = id;
  entity.radius = 1;
  return entity;
}

/** Returns a bed at 0 dB that starts on the first input channel. It does not copy `layout`.
 * @ingroup c_entities */
static inline mda_bed mda_default_bed(uint32_t id, const char* layout) {
  mda_bed bed = MDA_CLEARED;
  bed.size = sizeof bed;
  bed.id = id;
  bed.layout = layout;
  return bed;
}

/** Returns a programme of which nothing is said.
 * @ingroup c_entities */
static inline mda_program mda_default_program(void) {
  mda_program program = MDA_CLEARED;
  program.size = sizeof program;
  return program;
}

#undef MDA_CLEARED

/** @defgroup c_encoder C: the encoder
 * Turns blocks of audio and changes of metadata into frames, which go to mda_settings::on_frame.
 * The rules of mda.h hold for all its calls.
 *
 * Times count samples from the first one pushed, and ramps are in samples. A change is copied. It
 * returns #MDA_BAD_ARGUMENT for a malformed struct or ramp, #MDA_REFUSED if it is too late or
 * breaks a rule or a limit, and #MDA_NO_MEMORY if it is too large to convert. One that was accepted
 * but clashes with what is on air when its time comes is dropped then, with a finding.
 * @{ */

/** A handle to an mda::LiveEncoder. */
typedef struct mda_encoder mda_encoder;

/** With a number of samples as their `ramp`, calls change as mda_encoder_ramp_to() does. Any `ramp`
 * may be #MDA_ZERO, which is 0. */
enum { MDA_DEFAULT_RAMP = -2 /**< Where a call allows it: change as mda_encoder_set() does. */ };

/** Makes an encoder with nothing on air, which you must destroy. For unusable settings it returns
 * #MDA_BAD_ARGUMENT, and without memory #MDA_NO_MEMORY. Either way `*encoder` is then null. */
MDA_API mda_status mda_encoder_create(const mda_settings* settings, mda_encoder** encoder);
/** Frees the encoder, and drops the frame being filled. To keep that, flush first. */
MDA_API void mda_encoder_destroy(mda_encoder* encoder);
/** Adds a top-level entity, with all its members, or replaces the one with the same id. Changes
 * take the settings' ramp, and what is new starts at its full level. */
MDA_API mda_status mda_encoder_set(mda_encoder* encoder, uint64_t time, const mda_entity* entity);
/** Acts as mda_encoder_set(), with a ramp of this many samples, over which whatever is new fades
 * in. `ramp` cannot be #MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_ramp_to(mda_encoder* encoder, uint64_t time,
                                       const mda_entity* entity, int32_t ramp);
/** Adds or replaces a bed. `ramp` may be #MDA_DEFAULT_RAMP. An unknown layout is #MDA_REFUSED. */
MDA_API mda_status mda_encoder_set_bed(mda_encoder* encoder, uint64_t time, const mda_bed* bed,
                                       int32_t ramp);
/** Replaces the member that has the same id, at any depth. `ramp` may be #MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_set_member(mda_encoder* encoder, uint64_t time,
                                          const mda_entity* member, int32_t ramp);
/** Changes only the gain of an entity at any depth, in decibels. If it has members, this gain
 * replaces each one's own. `ramp` may be #MDA_DEFAULT_RAMP. */
MDA_API mda_status mda_encoder_set_gain(mda_encoder* encoder, uint64_t time, uint32_t id,
                                        float gain, int32_t ramp);
/** Cuts a top-level entity off at that sample. A member cannot be removed alone. */
MDA_API mda_status mda_encoder_remove(mda_encoder* encoder, uint64_t time, uint32_t id);
/** Fades a top-level entity to silence over this many samples, and then removes it. `ramp` may be
 * #MDA_DEFAULT_RAMP, for the settings' ramp. */
MDA_API mda_status mda_encoder_fade_out(mda_encoder* encoder, uint64_t time, uint32_t id,
                                        int32_t ramp);
/** Replaces all that is said of the programme, for the frame being filled and all later ones. */
MDA_API mda_status mda_encoder_set_program(mda_encoder* encoder, const mda_program* program);
/** Takes `samples` from each channel, and sends every frame that this completes. There must be a
 * pointer for each of mda_settings::channels, and a null one is silent. Full scale is 1: samples
 * beyond it are clipped and NaNs become 0, with a finding. It returns #MDA_BAD_ARGUMENT from
 * `on_frame`, and #MDA_REFUSED if memory ran out and a frame went out silent. */
MDA_API mda_status mda_encoder_push(mda_encoder* encoder, const float* const* channels,
                                    size_t samples);
/** Acts as mda_encoder_push() for integers, with full scale at 2^31. */
MDA_API mda_status mda_encoder_push_int32(mda_encoder* encoder, const int32_t* const* channels,
                                          size_t samples);
/** Sends any samples that are waiting as a short frame. It fails as mda_encoder_push() does. */
MDA_API mda_status mda_encoder_flush(mda_encoder* encoder);

/** @} */

/** @defgroup c_decoder C: the decoder
 * Finds frames in bytes, and shows their metadata and audio. Damage never stops it: the callback is
 * told, and the time that was lost comes out as a gap. The rules of mda.h hold for all its calls.
 *
 * What it hands out is its own, and lasts until its next step or reset. The calls from
 * mda_decoder_offset() on need a current frame, so the last step must have been #MDA_STEP_FRAME.
 * Otherwise they return #MDA_BAD_ARGUMENT, 0 or null, with a finding.
 * @{ */

/** A handle to an mda::Decoder. */
typedef struct mda_decoder mda_decoder;

/** What mda_decoder_next() has come to. */
typedef enum mda_step {
  MDA_STEP_FRAME,      /**< There is a current frame. */
  MDA_STEP_GAP,        /**< mda_decoder_duration() samples are lost: play that much silence. */
  MDA_STEP_NEED_INPUT, /**< The bytes are used up, and are yours again. Push more, or finish. */
  MDA_STEP_END         /**< The stream has ended. To read another, reset the decoder. */
} mda_step;

/** Is shown one entity of one slice. The slice starts `start` samples into the frame, and lasts for
 * `duration` samples. Members follow their parent, at `depth` + 1. A visitor may read from the
 * decoder, but not step, reset or destroy it. */
typedef void (*mda_entity_visitor)(void* user, uint32_t start, uint32_t duration, uint32_t depth,
                                   const mda_entity* entity);

/** Makes a decoder, which you must destroy. `settings` may be null. It fails as
 * mda_encoder_create() does. */
MDA_API mda_status mda_decoder_create(const mda_settings* settings, mda_decoder** decoder);
/** Frees the decoder and all that it has handed out, and gives back any bytes lent. */
MDA_API void mda_decoder_destroy(mda_decoder* decoder);
/** Lends the next piece of the stream, until #MDA_STEP_NEED_INPUT. Before that step, or after the
 * stream was finished, it takes nothing and returns #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_decoder_push(mda_decoder* decoder, const uint8_t* bytes, size_t size);
/** Says that nothing follows the bytes last pushed. Go on stepping until #MDA_STEP_END. */
MDA_API mda_status mda_decoder_finish(mda_decoder* decoder);
/** Forgets the stream and gives back any bytes lent, as after a seek to `first_byte`. From a
 * visitor it returns #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_decoder_reset(mda_decoder* decoder, uint64_t first_byte);
/** Steps to the next frame or gap, and passes over unknown packets. For a null handle, or from a
 * visitor or the callback, it does nothing and returns #MDA_STEP_END. */
MDA_API mda_step mda_decoder_next(mda_decoder* decoder);
/** The length of the current frame or gap in samples, or 0 if there is neither. */
MDA_API uint64_t mda_decoder_duration(const mda_decoder* decoder);
/** The rate in hertz of the latest frame or gap, or 0 before the first. */
MDA_API uint32_t mda_decoder_sample_rate(const mda_decoder* decoder);

/** The current frame's start on the programme's timeline, in samples. */
MDA_API uint64_t mda_decoder_offset(const mda_decoder* decoder);
/** Where the current frame began, in bytes from the start of the stream. */
MDA_API uint64_t mda_decoder_byte_offset(const mda_decoder* decoder);
/** Points `*bytes` at the current frame as it was in the stream, and sets `*size` to its length. */
MDA_API mda_status mda_decoder_bytes(const mda_decoder* decoder, const uint8_t** bytes,
                                     size_t* size);
/** The URI of the current frame's programme. It is null, with a finding, if memory ran out. */
MDA_API const char* mda_decoder_program_uri(const mda_decoder* decoder);
/** Fills a struct of yours with what the current frame says of the programme. The struct must come
 * from mda_default_program(). It may return #MDA_NO_MEMORY. */
MDA_API mda_status mda_decoder_program(const mda_decoder* decoder, mda_program* program);
/** Visits every entity of every slice, with all its fields and members, so that one at depth 0 can
 * go straight to an encoder. `entity_size` must be sizeof(mda_entity). If it returns
 * #MDA_NO_MEMORY, it has visited nothing. */
MDA_API mda_status mda_decoder_visit_full(const mda_decoder* decoder, size_t entity_size,
                                          mda_entity_visitor visitor, void* user);
/** Makes a lighter visit, which needs no memory. Each entity lasts only for its call, and ends at
 * `member_count`, as its size says. `members` is null, and a name is cut to 255 bytes. */
MDA_API mda_status mda_decoder_visit(const mda_decoder* decoder, mda_entity_visitor visitor,
                                     void* user);
/** Copies an asset's samples from `first` on, and zeros past its end. Full scale is 1. `asset` is
 * an mda_entity::channel; if the frame has no such asset, it returns #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_decoder_read_audio(const mda_decoder* decoder, uint32_t asset, size_t first,
                                          float* out, size_t samples);
/** Acts as mda_decoder_read_audio() for integers, with full scale at 2^31. */
MDA_API mda_status mda_decoder_read_audio_int32(const mda_decoder* decoder, uint32_t asset,
                                                size_t first, int32_t* out, size_t samples);

/** @} */

/** @defgroup c_layouts C: layouts from files
 * Rooms and headphones for a player. These three calls are in mda-formats, and loading does I/O.
 * The rules of mda.h hold for them.
 * @{ */

/** A handle to an mda::Layout. */
typedef struct mda_layout mda_layout;

/** Makes a built-in layout or "binaural" by its name, or else reads a room from a file. You must
 * destroy it. `settings` may be null, and gives only the diagnostic callback. For an unknown name
 * or an unusable file it returns #MDA_REFUSED, `*layout` is null, and the callback is told the
 * file, the line and the cause. */
MDA_API mda_status mda_layout_load(const char* name_or_path, const mda_settings* settings,
                                   mda_layout** layout);
/** Acts as mda_layout_load() for headphones, with the head responses in a SOFA file. With a null
 * path, it has those that come with libmysofa. */
MDA_API mda_status mda_layout_load_binaural(const char* sofa_path, const mda_settings* settings,
                                            mda_layout** layout);
/** Frees the layout. A player that was made from it has its own copy. */
MDA_API void mda_layout_destroy(mda_layout* layout);

/** @} */

/** @defgroup c_player C: the player
 * Turns bytes into loudspeaker signals, with the reference renderer behind a decoder. Damage plays
 * as silence, with a finding. It does not resample. The rules of mda.h hold for all its calls.
 * @{ */

/** A handle to an mda::Player, or with mda_settings::is_live, to an mda::LivePlayer. */
typedef struct mda_player mda_player;

/** Makes a player, which you must destroy. `layout` is a built-in name, such as "5.1" or "ambix3",
 * but not "binaural". `settings` may be null. It fails as mda_encoder_create() does, and an unknown
 * or unusable layout is #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_player_create(const char* layout, const mda_settings* settings,
                                     mda_player** player);
/** Acts as mda_player_create() for a layout that was loaded, which can be destroyed as soon as this
 * returns. */
MDA_API mda_status mda_player_create_with_layout(const mda_layout* layout,
                                                 const mda_settings* settings, mda_player** player);
/** Frees the player, and gives back any bytes lent. */
MDA_API void mda_player_destroy(mda_player* player);
/** The number of output channels, or 0 for a null handle. */
MDA_API size_t mda_player_channels(mda_player* player);
/** The rate in hertz of the audio being played, or 0 before the first frame. */
MDA_API uint32_t mda_player_sample_rate(const mda_player* player);
/** Lends the next piece of the stream, until mda_player_read() comes up short. Before that, or
 * after the stream was finished, it takes nothing and returns #MDA_BAD_ARGUMENT. A live player
 * copies the bytes, and takes them at any time. */
MDA_API mda_status mda_player_push(mda_player* player, const uint8_t* bytes, size_t size);
/** Says that nothing follows the bytes last pushed. A live player returns #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_player_finish(mda_player* player);
/** Writes up to `samples` to each of your buffers, and returns how many. Fewer means that it needs
 * more bytes, or that a finished stream has ended. A live player always writes them all, and
 * returns how many came from its buffer. Full scale is 1, and nothing is clipped.
 *
 * There must be mda_player_channels() pointers. If one is null it returns 0, with a finding. */
MDA_API size_t mda_player_read(mda_player* player, float* const* channels, size_t samples);
/** The samples that a live player can give before it runs dry. Any other player returns 0, with a
 * finding. */
MDA_API size_t mda_player_buffered(const mda_player* player);
/** Forgets what was pushed and played, and gives back any bytes lent. To seek, call it and then
 * push from any byte. The listener's choices stay. */
MDA_API mda_status mda_player_reset(mda_player* player);
/** From the next frame, a switch plays the member that has this id or contains it. If no switch
 * has the id, it still returns #MDA_OK, and the callback is told at that frame. */
MDA_API mda_status mda_player_select(mda_player* player, uint32_t id);
/** Forgets those choices, so that each switch goes back to its first member. */
MDA_API mda_status mda_player_select_defaults(mda_player* player);
/** Sets three listening options of mda::Renderer at once: a dialogue gain in decibels, a target
 * loudness in LUFS, and a DRC profile. A loudness of 0 and a null profile turn theirs off. For a
 * NaN or a loudness above 0 it changes nothing, and returns #MDA_BAD_ARGUMENT. */
MDA_API mda_status mda_player_set_listening(mda_player* player, float dialog_gain,
                                            float target_loudness, const char* drc_profile);
/** Adds the programme's own dialogue gain to the listener's, once, with or without a DRC profile.
 * If it has none, the callback is told as it plays. */
MDA_API mda_status mda_player_use_stream_dialog_gain(mda_player* player, int is_used);
/** Aims at the programme's own target loudness. If it has none, the listener's target holds. */
MDA_API mda_status mda_player_use_stream_target_loudness(mda_player* player, int is_used);
/** Adds degrees and decibels to an object's own values, in place of any earlier adjustment to it.
 * They are held within its interactivity. It returns #MDA_BAD_ARGUMENT for a NaN, or if 64 other
 * objects are adjusted. */
MDA_API mda_status mda_player_adjust(mda_player* player, uint32_t id, float azimuth,
                                     float elevation, float aperture, float divergence, float gain);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
