/* A live encoder in C: a second of a square wave on the left, to standard output. */
#include <mda/mda.h>
#include <stdio.h>

static void write_frame(void* user, const uint8_t* bytes, size_t size) {
  fwrite(bytes, 1, size, (FILE*)user);
}

static void complain(void* user, const mda_diagnostic* diagnostic) {
  (void)user;
  fprintf(stderr, "%s\n", diagnostic->message);
}

int main(void) {
  mda_settings settings = mda_default_settings();
  settings.user = stdout;
  settings.on_frame = write_frame;
  settings.on_diagnostic = complain;
  settings.program_uri = "urn:example:tone";
  settings.channels = 1;
  mda_encoder* encoder = NULL;
  if (mda_encoder_create(&settings, &encoder) != MDA_OK) return 1;

  mda_entity tone = mda_default_entity(1);
  tone.name = "Tone";
  tone.azimuth = -30;
  mda_status status = mda_encoder_set(encoder, 0, &tone);

  float block[120];
  for (int n = 0; n < 120; ++n) block[n] = n < 60 ? 0.1F : -0.1F;
  const float* channels[] = {block};
  for (int i = 0; i < 400 && status == MDA_OK; ++i)
    status = mda_encoder_push(encoder, channels, 120);
  if (status == MDA_OK) status = mda_encoder_flush(encoder);
  mda_encoder_destroy(encoder);
  return status == MDA_OK && fflush(stdout) == 0 ? 0 : 1;
}
