/* Entities and programmes through the C interface. Decoding is held to the bitstream vectors, so
 * that a round trip then proves the encoding. */
#include "support.h"

static const char left_uri[] = "urn:smpte:ul:060E2B34.0401010D.03020101.00000000";

static int is_loudness(mda_loudness loudness, double value, const char* units) {
  return loudness.value_count == 1 && is_near(loudness.values[0], value, 0.01) &&
         is_text(loudness.units, units);
}

static void check_broadcast_program(const mda_decoder* decoder) {
  mda_program program = mda_default_program();
  OK(mda_decoder_program(decoder, &program));
  CHECK(*program.complexity->max_objects == 8 && *program.complexity->min_fragment_length == 4);
  CHECK(*program.complexity->has_hoa == 0);
  CHECK(program.loudness_profile_count == 2);
  const mda_loudness_profile* measured = program.loudness_profiles;
  CHECK(measured[0].configuration != NULL && measured[1].configuration == NULL);
  CHECK(is_loudness(measured[0].integrated, -23, MDA_URI_LUFS));
  CHECK(is_loudness(measured[0].dialog, -28, MDA_URI_LUFS));
  CHECK(is_loudness(measured[0].non_dialog, -69.5, MDA_URI_LUFS));
  CHECK(measured[0].short_term.value_count == 3 && measured[0].momentary.value_count == 0);
  CHECK(is_near(measured[0].short_term.values[2], -66.2, 0.01));
  CHECK(is_loudness(measured[0].range, 61.2, MDA_URI_LU));
  CHECK(is_loudness(measured[0].true_peak, -15.8, MDA_URI_DBTP));
  CHECK(is_loudness(measured[1].integrated, -61.5, MDA_URI_LUFS));
  CHECK(is_loudness(program.target_loudness, -23, MDA_URI_LUFS));
  CHECK(*program.dialog_gain == 0 && program.drc_profile_count == 1);
  const mda_drc_profile* drc = program.drc_profiles;
  CHECK(is_text(drc->uri, "urn:example:drc:night") && drc->point_count == 3);
  CHECK(drc->points[2].input == -5 && drc->points[2].output == -15);
}

static void check_broadcast_entities(const mda_decoder* decoder) {
  const mda_entity* bed = entity_with_id(decoder, 1);
  CHECK(is_text(bed->group_kind, MDA_URI_BED) && bed->bed_configuration != NULL);
  CHECK(bed->member_count == 6 && bed->members[5]->type == MDA_LFE);
  const mda_entity* left = bed->members[0];
  CHECK(is_text(left->loudspeaker, "M+030") && left->channel_exception_count == 1);
  CHECK(left->channel_exceptions->target == NULL && left->channel_exceptions->gain_count == 1);
  CHECK(is_text(left->channel_exceptions->gains->loudspeaker, left_uri));

  const mda_entity* dialog = entity_with_id(decoder, 2);
  const mda_interactivity* bounds = dialog->interactivity;
  CHECK(is_text(dialog->name, "Dialogue \xC3\xA9") && dialog->lock == NULL);
  CHECK(bounds->azimuth == 76 && bounds->elevation == 1 && bounds->aperture == 73);
  CHECK(bounds->divergence == 24 && bounds->gain == 9.25F);
  CHECK(*dialog->priority == 9 && *dialog->snap == 0.75F && *dialog->dialog_fraction == 1);
  CHECK(is_loudness(dialog->loudness, -62, MDA_URI_LUFS));

  const mda_entity* locked = entity_with_id(decoder, 3);
  CHECK(is_text(locked->lock->locker, "urn:example:locker") && locked->lock->key_id_size == 3);
  CHECK(memcmp(locked->lock->key_id, "\x00\xFF\x10", 3) == 0);
  CHECK(locked->gain == -INFINITY && locked->priority == NULL && locked->interactivity == NULL);
}

static void check_broadcast(const mda_decoder* decoder) {
  check_broadcast_program(decoder);
  check_broadcast_entities(decoder);
}

static void check_hoa(const mda_decoder* decoder) {
  const mda_entity* field = entity_with_id(decoder, 1);
  CHECK(field->type == MDA_HOA && field->hoa_order == 1 && field->member_count == 4);
  CHECK(field->adaptor_element_count == 0);
  for (int n = 0; n < 4; ++n) {
    const mda_entity* channel = field->members[n];
    CHECK(channel->type == MDA_HOA_CHANNEL && channel->hoa_number == n);
    CHECK(channel->channel == (uint32_t)n && is_text(channel->hoa_normalization, MDA_URI_SN3D));
  }
  const mda_entity* pair = entity_with_id(decoder, 2);
  CHECK(pair->adaptor_element_count == 8 && pair->adaptor_matrix[6] == -0.5F);
  CHECK(pair->members[1]->hoa_number == -1 && pair->members[1]->hoa_normalization == NULL);
}

static void encode_again(void* encoder, uint32_t start, uint32_t duration, uint32_t depth,
                         const mda_entity* entity) {
  (void)duration;
  if (depth == 0) OK(mda_encoder_set(encoder, start, entity));
}

static void decode_and_encode_again(const char* vector, size_t samples,
                                    void (*check_frame)(const mda_decoder*)) {
  const mda_settings settings = test_settings();
  mda_decoder* decoder = NULL;
  OK(mda_decoder_create(&settings, &decoder));
  mda_encoder* encoder = start_encoding(NULL);
  load_vector(vector);
  OK(mda_decoder_push(decoder, stream, stream_size));
  CHECK(mda_decoder_next(decoder) == MDA_STEP_FRAME);
  CHECK(is_text(mda_decoder_program_uri(decoder), "urn:example:programme:1"));
  check_frame(decoder);

  mda_program program = mda_default_program();
  OK(mda_decoder_program(decoder, &program));
  OK(mda_encoder_set_program(encoder, &program));
  OK(mda_decoder_visit_full(decoder, sizeof(mda_entity), encode_again, encoder));
  mda_decoder_destroy(decoder);
  stream_size = 0;
  push_levels(encoder, samples);
  finish_encoding(encoder);

  decoder = open_stream();
  CHECK(is_text(mda_decoder_program_uri(decoder), "urn:example:c"));
  check_frame(decoder);
  close_stream(decoder);
}

static void what_the_vectors_lack_makes_a_round_trip(void) {
  const mda_extension mine[] = {{"urn:example:a", (const uint8_t*)"xyz", 3}, {"urn:example:b"}};
  mda_entity outside = mda_default_entity(1);
  outside.external_uri = "http://example.com/a.wav";
  outside.offset = 7;
  outside.content_uri = "urn:example:commentary";
  outside.priority = &(uint8_t){0};
  outside.extensions = mine;
  outside.extension_count = 2;
  mda_entity group = mda_default_entity(2);
  group.type = MDA_GROUP;
  group.members = (const mda_entity*[]){&outside};
  group.member_count = 1;
  group.group_kind = "urn:example:stem";
  group.group_parameters = (const uint8_t*)"\x21\xFE";
  group.group_parameters_size = 2;
  mda_program program = mda_default_program();
  program.name = "The show";
  program.extensions = mine;
  program.extension_count = 1;
  program.drc_profiles = &(mda_drc_profile){"urn:example:no-curve"};
  program.drc_profile_count = 1;
  program.loudness_profiles = &(mda_loudness_profile){.momentary = {&(float){-9}, 1, MDA_URI_LKFS},
                                                      .range = {&(float){5}, 1},
                                                      .true_peak = {&(float){-1}, 1}};
  program.loudness_profile_count = 1;
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &group));
  OK(mda_encoder_set_program(encoder, &program));
  push_levels(encoder, 100);
  finish_encoding(encoder);

  mda_decoder* decoder = open_stream();
  const mda_entity* got = entity_with_id(decoder, 2);
  CHECK(is_text(got->group_kind, "urn:example:stem") && got->bed_configuration == NULL);
  CHECK(got->group_parameters_size == 2 && memcmp(got->group_parameters, "\x21\xFE", 2) == 0);
  got = got->members[0];
  CHECK(is_text(got->external_uri, outside.external_uri));
  CHECK(got->channel == UINT32_MAX && got->offset == 7 && *got->priority == 0);
  CHECK(got->content == MDA_CONTENT_OTHER && is_text(got->content_uri, outside.content_uri));
  CHECK(got->extension_count == 2 && is_text(got->extensions[1].uri, "urn:example:b"));
  CHECK(got->extensions[0].payload_size == 3 && memcmp(got->extensions[0].payload, "xyz", 3) == 0);
  program = mda_default_program();
  OK(mda_decoder_program(decoder, &program));
  CHECK(is_text(program.name, "The show") && program.dialog_gain == NULL);
  CHECK(program.extension_count == 1 && is_text(program.extensions->uri, "urn:example:a"));
  CHECK(program.drc_profiles->point_count == 0 && program.drc_profiles->units == NULL);
  CHECK(is_loudness(program.loudness_profiles->momentary, -9, MDA_URI_LKFS));
  CHECK(is_loudness(program.loudness_profiles->range, 5, MDA_URI_LU));
  CHECK(is_loudness(program.loudness_profiles->true_peak, -1, MDA_URI_DBTP));
  finding_count = 0; /* A validator remarks on external audio. */
  close_stream(decoder);
}

static void exceptions_are_heard_on_their_layouts(void) {
  mda_entity object = mda_default_entity(1);
  const mda_channel_gain gains[] = {{"Ls", -6}, {"Rs", 0}};
  object.channel_exceptions = &(mda_channel_exception){"5.1", gains, 2};
  object.channel_exception_count = 1;
  object.position_exceptions = &(mda_position_exception){"stereo", 30, 0, 1};
  object.position_exception_count = 1;
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &object));
  push_levels(encoder, 100);
  finish_encoding(encoder);

  play_stream(new_player("5.1", NULL));
  CHECK(is_near(heard[4][50] / heard[5][50], 0.501, 0.001) && heard[2][50] == 0);
  play_stream(new_player("stereo", NULL));
  CHECK(is_near(heard[1][50], 1.0 / 16, 1e-4) && is_near(heard[0][50], 0, 1e-4));
  play_stream(new_player("7.1", NULL));
  CHECK(is_near(heard[2][50], 1.0 / 16, 1e-4));

  mda_decoder* decoder = open_stream();
  const mda_entity* got = entity_with_id(decoder, 1);
  CHECK(got->loudspeaker == NULL && got->channel_exceptions->gains->gain == -6);
  CHECK(got->position_exception_count == 1 && got->position_exceptions->target != NULL);
  CHECK(is_near(got->position_exceptions->azimuth, 30, 0.1));
  CHECK(got->position_exceptions->elevation == 0 && got->position_exceptions->radius == 1);
  close_stream(decoder);
}

static void hoa_comes_out_as_ambix(void) {
  mda_entity channels[4];
  const mda_entity* members[4];
  for (int n = 0; n < 4; ++n) {
    channels[n] = mda_default_entity(10 + n);
    channels[n].type = MDA_HOA_CHANNEL;
    channels[n].channel = n;
    channels[n].hoa_number = 3 - n;
    channels[n].hoa_normalization = n == 0 ? NULL : MDA_URI_SN3D;
    members[n] = &channels[n];
  }
  mda_entity field = mda_default_entity(1);
  field.type = MDA_HOA;
  field.hoa_order = 1;
  field.members = members;
  field.member_count = 4;
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &field));
  push_levels(encoder, 100);
  finish_encoding(encoder);

  CHECK(play_stream(new_player("ambix1", NULL)) == 100);
  for (int n = 0; n < 3; ++n) CHECK(is_near(heard[n][50], (4.0 - n) / 16, 1e-5));
  CHECK(is_near(heard[3][50], 1.0 / 16 / sqrt(3), 1e-5));

  mda_settings settings = test_settings();
  settings.hoa_order = MDA_ZERO;
  play_stream(new_player("ambix1", &settings));
  CHECK(take_finding("limit-hoa-order", finding.field) && heard[0][50] == 0);
}

static void the_listener_uses_the_broadcast_metadata(void) {
  mda_entity voice = mda_default_entity(1);
  voice.dialog_fraction = &(float){1};
  voice.interactivity = &(mda_interactivity){.gain = 3};
  mda_program program = mda_default_program();
  program.loudness_profiles = &(mda_loudness_profile){"5.1", {&(float){-30}, 1}};
  program.loudness_profile_count = 1;
  program.target_loudness = (mda_loudness){&(float){-26}, 1};
  program.dialog_gain = &(float){6};
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &voice));
  OK(mda_encoder_set_program(encoder, &program));
  push_levels(encoder, 100);
  finish_encoding(encoder);

  mda_player* player = new_player("5.1", NULL);
  OK(mda_player_set_listening(player, 2, -23, NULL));
  OK(mda_player_adjust(player, 1, 0, 0, 0, 0, 10));
  play_stream(player);
  CHECK(is_near(heard[2][50], pow(10, (2 + 7 + 3) / 20.0) / 16, 1e-4));
  FOUND("adjustment-clamped", "gain");

  player = new_player("5.1", NULL);
  OK(mda_player_use_stream_dialog_gain(player, 1));
  OK(mda_player_use_stream_target_loudness(player, 1));
  OK(mda_player_set_listening(player, 2, -23, NULL));
  play_stream(player);
  CHECK(is_near(heard[2][50], pow(10, (2 + 6 + 4) / 20.0) / 16, 1e-4));

  player = new_player("5.1", NULL);
  OK(mda_player_use_stream_dialog_gain(player, 1));
  OK(mda_player_use_stream_target_loudness(player, 1));
  OK(mda_player_use_stream_dialog_gain(player, 0));
  play_stream(player);
  CHECK(is_near(heard[2][50], pow(10, 4 / 20.0) / 16, 1e-4));
  CHECK(mda_player_use_stream_dialog_gain(NULL, 1) == MDA_BAD_ARGUMENT);
  CHECK(mda_player_use_stream_target_loudness(NULL, 1) == MDA_BAD_ARGUMENT);
}

static void a_switch_goes_back_to_its_default_and_a_locked_group_is_muted(void) {
  mda_entity objects[3];
  for (uint32_t n = 0; n < 3; ++n) {
    objects[n] = mda_default_entity(n);
    objects[n].channel = n;
  }
  mda_entity choice = mda_default_entity(10);
  choice.type = MDA_SWITCH;
  choice.members = (const mda_entity*[]){&objects[0], &objects[1]};
  choice.member_count = 2;
  mda_entity group = mda_default_entity(11);
  group.type = MDA_GROUP;
  group.members = (const mda_entity*[]){&objects[2]};
  group.member_count = 1;
  group.lock = &(mda_lock){"urn:example:locker"};
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &choice));
  OK(mda_encoder_set(encoder, 0, &group));
  push_levels(encoder, 100);
  finish_encoding(encoder);

  mda_player* player = new_player("5.1", NULL);
  OK(mda_player_select(player, 1));
  play_stream(player);
  CHECK(is_near(heard[2][50], 2.0 / 16, 1e-4));
  FOUND("object-locked", "");

  player = new_player("5.1", NULL);
  OK(mda_player_select(player, 1));
  OK(mda_player_select_defaults(player));
  play_stream(player);
  CHECK(is_near(heard[2][50], 1.0 / 16, 1e-4));
  CHECK(mda_player_select_defaults(NULL) == MDA_BAD_ARGUMENT);
}

int main(void) {
  decode_and_encode_again("bitstream/broadcast.mda", 4, check_broadcast);
  decode_and_encode_again("bitstream/hoa.mda", 3, check_hoa);
  what_the_vectors_lack_makes_a_round_trip();
  exceptions_are_heard_on_their_layouts();
  hoa_comes_out_as_ambix();
  the_listener_uses_the_broadcast_metadata();
  a_switch_goes_back_to_its_default_and_a_locked_group_is_muted();
  return 0;
}
