/* Room files and headphones through the C interface. */
#include "support.h"

static void encode_noise_on_the_left(void) {
  static float noise[frame_samples];
  uint32_t state = 1;
  for (int n = 0; n < frame_samples; ++n) {
    state = state * 1664525 + 1013904223;
    noise[n] = (float)(state >> 16) / 65536 - 0.5F;
  }
  mda_entity object = mda_default_entity(1);
  object.azimuth = -90;
  mda_encoder* encoder = start_encoding(NULL);
  OK(mda_encoder_set(encoder, 0, &object));
  OK(mda_encoder_push(encoder, (const float* [6]){noise}, frame_samples));
  finish_encoding(encoder);
}

static float power(int channel) {
  float sum = 0;
  for (int n = 0; n < frame_samples; ++n) sum += heard[channel][n] * heard[channel][n];
  return sum / (float)frame_samples;
}

static void play_on(mda_layout* layout, size_t channels) {
  const mda_settings settings = test_settings();
  mda_player* player = NULL;
  OK(mda_player_create_with_layout(layout, &settings, &player));
  mda_layout_destroy(layout);
  CHECK(mda_player_channels(player) == channels && play_stream(player) == frame_samples);
}

int main(void) {
  const mda_settings settings = test_settings();
  mda_layout* layout = NULL;
  encode_noise_on_the_left();

  OK(mda_layout_load(MDA_VECTORS "/vbap/room.cfg", NULL, &layout));
  play_on(layout, 12);
  CHECK(is_near(power(4), 1.0 / 12, 0.005) && power(5) == 0);

  OK(mda_layout_load_binaural(NULL, &settings, &layout));
  play_on(layout, 2);
  CHECK(power(0) > 4 * power(1) && power(1) > 0);

  CHECK(mda_layout_load(MDA_VECTORS "/README.md", &settings, &layout) == MDA_REFUSED);
  FOUND("unusable-file", "");
  CHECK(layout == NULL && strstr(finding.message, "README.md:") != NULL);
  CHECK(mda_layout_load_binaural("missing.sofa", &settings, &layout) == MDA_REFUSED);
  FOUND("unusable-file", "");
  CHECK(strstr(finding.message, "missing.sofa") != NULL);
  CHECK(mda_layout_load(NULL, &settings, &layout) == MDA_BAD_ARGUMENT);
  FOUND("bad-settings", "");
  return 0;
}
