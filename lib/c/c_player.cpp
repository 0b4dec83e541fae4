#include <algorithm>

#include "c/bridge.hpp"
#include "mda/render.hpp"

namespace mda {
namespace {

Layout layout_for_c(const char* name) {
  std::optional<Layout> layout = name != nullptr ? built_in_layout(name) : std::nullopt;
  if (!layout)
    throw std::invalid_argument("no built-in layout of loudspeakers or Ambisonics has that name");
  return std::move(*layout);
}

}  // namespace
}  // namespace mda

struct mda_player {
  mda_player(const mda_settings* given, const char* layout)
      : settings(given),
        player(mda::layout_for_c(layout), {.limits = settings.limits(), .diagnostics = &settings}) {
  }

  mda::CSettings settings;
  mda::Player player;
  bool wants_input = true;
  bool has_finished = false;
};

mda_status mda_player_create(const char* layout, const mda_settings* settings,
                             mda_player** player) {
  return mda::create_for_c(player, settings, layout);
}

void mda_player_destroy(mda_player* player) {
  delete player;
}

size_t mda_player_channels(mda_player* player) {
  return player != nullptr ? player->player.renderer().channel_count() : 0;
}

uint32_t mda_player_sample_rate(const mda_player* player) {
  return player != nullptr ? player->player.sample_rate() : 0;
}

mda_status mda_player_push(mda_player* player, const uint8_t* bytes, size_t size) {
  if (player == nullptr || (bytes == nullptr && size != 0) || !player->wants_input ||
      player->has_finished)
    return MDA_BAD_ARGUMENT;
  player->player.push(mda::bytes_from_c(bytes, size));
  player->wants_input = size == 0;
  return MDA_OK;
}

mda_status mda_player_finish(mda_player* player) {
  if (player == nullptr) return MDA_BAD_ARGUMENT;
  player->player.finish();
  player->has_finished = true;
  return MDA_OK;
}

size_t mda_player_read(mda_player* player, float* const* channels, size_t samples) {
  if (player == nullptr || channels == nullptr) return 0;
  const mda::PlanarOutput out(channels, mda_player_channels(player));
  if (std::find(out.begin(), out.end(), nullptr) != out.end()) return 0;
  const std::size_t count = player->player.read(out, samples);
  player->wants_input = player->wants_input || count < samples;
  return count;
}

mda_status mda_player_select(mda_player* player, uint32_t id) {
  if (player == nullptr) return MDA_BAD_ARGUMENT;
  player->player.renderer().select(id);
  return MDA_OK;
}

mda_status mda_player_set_listening(mda_player* player, float dialog_gain, float target_loudness,
                                    const char* drc_profile) {
  if (player == nullptr) return MDA_BAD_ARGUMENT;
  mda::Renderer& renderer = player->player.renderer();
  renderer.set_dialog_gain({dialog_gain});
  renderer.set_target_loudness(target_loudness < 0 ? std::optional(target_loudness) : std::nullopt);
  renderer.set_drc_profile(drc_profile != nullptr ? drc_profile : "");
  return MDA_OK;
}

mda_status mda_player_adjust(mda_player* player, uint32_t id, float azimuth, float elevation,
                             float aperture, float divergence, float gain) {
  const bool is_taken =
      player != nullptr && player->player.renderer().adjust(
                               id, {{azimuth}, {elevation}, {aperture}, {divergence}, {gain}});
  return is_taken ? MDA_OK : MDA_BAD_ARGUMENT;
}
