/* Every mistake in a call fails, says why, and leaves the object usable. */
#include "support.h"

static void check_bad_settings(mda_settings settings, const char* word) {
  mda_encoder* encoder = NULL;
  CHECK(mda_encoder_create(&settings, &encoder) == MDA_BAD_ARGUMENT && encoder == NULL);
  FOUND("bad-settings", "");
  CHECK(strstr(finding.message, word) != NULL);
}

static void settings_are_checked(void) {
  const mda_settings usual = test_settings();
  mda_settings settings = usual;
  settings.size -= 4;
  check_bad_settings(settings, "size");
  settings = usual;
  settings.profile = 5;
  check_bad_settings(settings, "profile");
  settings = usual;
  settings.ramp = MDA_DEFAULT_RAMP;
  check_bad_settings(settings, "ramp");
  settings = usual;
  settings.slices_per_frame = 65536;
  check_bad_settings(settings, "slices_per_frame");
  BAD_ARGUMENT(mda_decoder_create(&usual, NULL), "");

  mda_player* player = NULL;
  settings = usual;
  settings.latency_ms = 40;
  CHECK(mda_player_create("5.1", &settings, &player) == MDA_BAD_ARGUMENT);
  FOUND("bad-settings", "");
  settings = usual;
  settings.loudspeakers = 4;
  CHECK(mda_player_create("5.1", &settings, &player) == MDA_BAD_ARGUMENT);
  FOUND("bad-settings", "");
  CHECK(mda_player_create_with_layout(NULL, &usual, &player) == MDA_BAD_ARGUMENT);
  FOUND("bad-settings", "");
}

/* An object with only these fields changed is refused, and the finding names `field`. */
#define BAD_OBJECT(field, ...)                                                                   \
  BAD_ARGUMENT(mda_encoder_set(encoder, 0,                                                       \
                               &(mda_entity){.size = sizeof(mda_entity), .id = 7, __VA_ARGS__}), \
               field)

static void entities_are_checked(mda_encoder* encoder) {
  BAD_ARGUMENT(mda_encoder_set(encoder, 0, NULL), "entity");
  BAD_ARGUMENT(mda_encoder_set(encoder, 0, &(mda_entity){0}), "entity");
  BAD_OBJECT("loudspeaker", .loudspeaker = "Left");
  CHECK(is_text(finding.subject, "Left") && finding.entity == 7 && isnan(finding.value));
  BAD_OBJECT("type", .type = 6);
  CHECK(finding.value == 6);
  BAD_OBJECT("channel", .channel = 65536);
  BAD_OBJECT("offset", .external_uri = "urn:example:a", .offset = 65536);
  BAD_OBJECT("content", .content = 4);
  BAD_OBJECT("content", .content = MDA_CONTENT_MUSIC, .content_uri = "urn:example:a");
  BAD_OBJECT("snap", .type = MDA_LFE, .snap = &(float){1});
  BAD_OBJECT("hoa_order", .hoa_order = 1);
  BAD_OBJECT("hoa_order", .type = MDA_HOA, .hoa_order = 257);
  BAD_OBJECT("hoa_number", .type = MDA_HOA_CHANNEL, .hoa_number = 65536);
  BAD_OBJECT("adaptor_matrix", .type = MDA_HOA, .adaptor_element_count = 4);
  BAD_OBJECT("members", .type = MDA_GROUP, .member_count = 1);
  BAD_OBJECT("members", .type = MDA_GROUP, .members = (const mda_entity*[]){NULL},
             .member_count = 1);
  BAD_OBJECT("group_kind", .type = MDA_GROUP, .group_kind = "urn:a:b", .bed_configuration = "5.1");
  BAD_OBJECT("values", .loudness = {NULL, 1});
  BAD_OBJECT("key_id", .lock = &(mda_lock){.key_id_size = 1});
  BAD_OBJECT("uri", .extensions = &(mda_extension){NULL}, .extension_count = 1);
  BAD_OBJECT("extensions", .extensions = &(mda_extension){NULL}, .extension_count = SIZE_MAX);
  BAD_OBJECT("gains", .channel_exceptions = &(mda_channel_exception){.gain_count = 1},
             .channel_exception_count = 1);
  BAD_OBJECT("loudspeaker", .loudspeaker = "L", .channel_exception_count = 1,
             .channel_exceptions = &(mda_channel_exception){NULL, &(mda_channel_gain){"R"}, 1});

  mda_entity loop = mda_default_entity(1);
  loop.type = MDA_GROUP;
  loop.members = (const mda_entity*[]){&loop};
  loop.member_count = 1;
  BAD_ARGUMENT(mda_encoder_set(encoder, 0, &loop), "members");

  mda_entity object = mda_default_entity(1);
  object.content_uri = "not a URI";
  CHECK(mda_encoder_set(encoder, 0, &object) == MDA_REFUSED);
  FOUND("invalid-uri", "fContentKind");
  CHECK(is_text(finding.subject, "not a URI"));
}

static mda_encoder* reentered;

static void flush_again(void* user, const uint8_t* bytes, size_t size) {
  (void)bytes, (void)size;
  ++*(int*)user;
  BAD_ARGUMENT(mda_encoder_flush(reentered), "");
}

static void encoder_calls_are_checked(void) {
  int frames = 0;
  mda_settings settings = test_settings();
  settings.nesting = INT32_MAX;
  settings.user = &frames;
  settings.on_frame = flush_again;
  mda_encoder* encoder = reentered = start_encoding(&settings);
  entities_are_checked(encoder);

  const mda_entity object = mda_default_entity(1);
  const mda_bed bed = mda_default_bed(1, NULL);
  mda_program program = mda_default_program();
  BAD_ARGUMENT(mda_encoder_ramp_to(encoder, 0, &object, MDA_DEFAULT_RAMP), "ramp");
  BAD_ARGUMENT(mda_encoder_set_gain(encoder, 0, 1, 0, -3), "ramp");
  BAD_ARGUMENT(mda_encoder_fade_out(encoder, 0, 1, -5), "ramp");
  BAD_ARGUMENT(mda_encoder_set_member(encoder, 0, NULL, 0), "entity");
  BAD_ARGUMENT(mda_encoder_set_bed(encoder, 0, &bed, 0), "layout");
  BAD_ARGUMENT(mda_encoder_set_program(encoder, NULL), "program");
  BAD_ARGUMENT(mda_encoder_push(encoder, NULL, 1), "channels");
  program.target_loudness = (mda_loudness){&(float){NAN}, 1};
  CHECK(mda_encoder_set_program(encoder, &program) == MDA_REFUSED);
  CHECK(take_finding(finding.code, "targetLoudness"));

  static mda_drc_point too_many[1 << 18];
  program = mda_default_program();
  program.drc_profiles = &(mda_drc_profile){"urn:example:a", too_many, 1 << 18};
  program.drc_profile_count = 1;
  CHECK(mda_encoder_set_program(encoder, &program) == MDA_NO_MEMORY);
  FOUND("limit-metadata-bytes", "");

  OK(mda_encoder_set(encoder, 0, &object));
  push_levels(encoder, 10);
  finish_encoding(encoder);
  CHECK(frames == 1);
}

static void profiles_and_limits_are_enforced(void) {
  const mda_bed bed = mda_default_bed(1, "5.1");
  mda_settings settings = test_settings();
  settings.profile = MDA_PROFILE_BASELINE;
  mda_encoder* encoder = start_encoding(&settings);
  CHECK(mda_encoder_set_bed(encoder, 0, &bed, 0) == MDA_REFUSED);
  CHECK(strstr(finding.code, "profile") != NULL && take_finding(finding.code, finding.field));
  finish_encoding(encoder);

  settings = test_settings();
  settings.nesting = MDA_ZERO;
  encoder = start_encoding(&settings);
  BAD_OBJECT("members", .type = MDA_GROUP);
  finish_encoding(encoder);

  encoder = start_encoding(NULL);
  OK(mda_encoder_set_bed(encoder, 0, &bed, MDA_DEFAULT_RAMP));
  push_levels(encoder, 100);
  finish_encoding(encoder);
  settings = test_settings();
  settings.validate = 1;
  settings.profile = MDA_PROFILE_BASELINE;
  mda_decoder* decoder = NULL;
  OK(mda_decoder_create(&settings, &decoder));
  OK(mda_decoder_push(decoder, stream, stream_size));
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME);
  CHECK(strstr(finding.code, "profile") != NULL && take_finding(finding.code, finding.field));
  mda_decoder_destroy(decoder);
}

static void step_in_visit(void* decoder, uint32_t start, uint32_t duration, uint32_t depth,
                          const mda_entity* entity) {
  (void)start, (void)duration, (void)depth, (void)entity;
  CHECK(mda_decoder_next(decoder) == MDA_STEP_END);
  FOUND("bad-argument", "");
  BAD_ARGUMENT(mda_decoder_reset(decoder, 0), "");
}

static void decoder_calls_are_checked(void) {
  float sample = 0;
  mda_decoder* decoder = open_stream();
  BAD_ARGUMENT(mda_decoder_push(decoder, stream, 1), "");
  BAD_ARGUMENT(mda_decoder_visit(decoder, NULL, NULL), "visitor");
  BAD_ARGUMENT(mda_decoder_visit_full(decoder, 8, step_in_visit, NULL), "entity_size");
  BAD_ARGUMENT(mda_decoder_program(decoder, &(mda_program){0}), "program");
  BAD_ARGUMENT(mda_decoder_bytes(decoder, NULL, NULL), "bytes");
  BAD_ARGUMENT(mda_decoder_read_audio(decoder, 99, 0, &sample, 1), "asset");
  BAD_ARGUMENT(mda_decoder_read_audio_int32(decoder, 0, 0, NULL, 1), "out");
  OK(mda_decoder_visit(decoder, step_in_visit, decoder));
  CHECK(mda_decoder_duration(decoder) == 100);

  OK(mda_decoder_reset(decoder, 0));
  CHECK(mda_decoder_program_uri(decoder) == NULL);
  FOUND("bad-argument", "");
  BAD_ARGUMENT(mda_decoder_push(decoder, NULL, 1), "bytes");
  OK(mda_decoder_push(decoder, stream, stream_size));
  BAD_ARGUMENT(mda_decoder_push(decoder, stream, 1), "");
  close_stream(decoder);
}

static void player_calls_are_checked(void) {
  mda_player* player = new_player("stereo", NULL);
  OK(mda_player_push(player, stream, stream_size));
  BAD_ARGUMENT(mda_player_push(player, stream, 1), "");
  CHECK(mda_player_read(player, (float*[]){heard[0], NULL}, 10) == 0);
  FOUND("bad-argument", "channels");
  CHECK(finding.value == 1);
  CHECK(mda_player_buffered(player) == 0);
  FOUND("bad-argument", "");
  BAD_ARGUMENT(mda_player_set_listening(player, 0, NAN, NULL), "target_loudness");
  BAD_ARGUMENT(mda_player_set_listening(player, 0, 23, NULL), "target_loudness");
  BAD_ARGUMENT(mda_player_set_listening(player, 0, -INFINITY, NULL), "target_loudness");
  BAD_ARGUMENT(mda_player_set_listening(player, NAN, 0, NULL), "dialog_gain");
  BAD_ARGUMENT(mda_player_adjust(player, 1, 0, 0, NAN, 0, 0), "aperture");
  CHECK(hear(player, 200) == 100 && heard[0][50] > 0);
  finding_count = 0;
  for (uint32_t id = 0; id < 64; ++id) OK(mda_player_adjust(player, id, 1, 0, 0, 0, 0));
  CHECK(mda_player_adjust(player, 64, 1, 0, 0, 0, 0) == MDA_BAD_ARGUMENT && finding_count != 0);
  finding_count = 0;
  mda_player_destroy(player);

  mda_settings settings = test_settings();
  settings.is_live = 1;
  player = new_player("stereo", &settings);
  BAD_ARGUMENT(mda_player_finish(player), "");
  mda_player_destroy(player);
}

static mda_player* called_player;
static mda_decoder* called_decoder;
static int refusals;

static void call_back(void* user, const mda_diagnostic* diagnostic) {
  (void)user;
  refusals += is_text(diagnostic->code, "call-from-sink");
  if (called_player != NULL) CHECK(mda_player_reset(called_player) == MDA_BAD_ARGUMENT);
  if (called_decoder != NULL) CHECK(mda_decoder_reset(called_decoder, 0) == MDA_BAD_ARGUMENT);
  if (reentered != NULL) CHECK(mda_encoder_set(reentered, 0, NULL) == MDA_BAD_ARGUMENT);
}

static void a_callback_cannot_call_its_own_object(void) {
  mda_settings settings = test_settings();
  settings.on_diagnostic = call_back;
  OK(mda_encoder_create(&settings, &reentered));
  CHECK(mda_encoder_set(reentered, 0, NULL) == MDA_BAD_ARGUMENT && refusals == 1);
  mda_encoder_destroy(reentered);
  reentered = NULL;

  OK(mda_decoder_create(&settings, &called_decoder));
  OK(mda_decoder_finish(called_decoder));
  CHECK(mda_decoder_next(called_decoder) == MDA_STEP_END && refusals == 2);
  mda_decoder_destroy(called_decoder);
  called_decoder = NULL;

  OK(mda_player_create("5.1", &settings, &called_player));
  CHECK(mda_player_push(called_player, NULL, 1) == MDA_BAD_ARGUMENT && refusals == 3);
  mda_player_destroy(called_player);
}

int main(void) {
  settings_are_checked();
  encoder_calls_are_checked();
  profiles_and_limits_are_enforced();
  decoder_calls_are_checked();
  player_calls_are_checked();
  a_callback_cannot_call_its_own_object();
  return 0;
}
