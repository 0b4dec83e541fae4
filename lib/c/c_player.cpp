// mda_player: a Player or a LivePlayer behind one handle, so that the listener's calls serve both.
#include <cmath>
#include <initializer_list>
#include <utility>

#include "c/bridge.hpp"
#include "c/c_layout.hpp"
#include "mda/render.hpp"

namespace mda {
namespace {

Layout layout_from_c(const char* name) {
  std::optional<Layout> layout = name != nullptr ? built_in_layout(name) : std::nullopt;
  if (!layout) {
    throw std::invalid_argument(
        "no built-in layout of loudspeakers or Ambisonics has that name; for a room file or "
        "headphones, use mda_layout_load()");
  }
  return std::move(*layout);
}

const Layout& layout_from_c(const mda_layout* loaded) {
  if (loaded == nullptr) throw std::invalid_argument("layout is null");
  return loaded->layout;
}

LivePlayerSettings live_player_settings_from_c(const mda_settings& c,
                                               const RenderSettings& render) {
  LivePlayerSettings live{render};
  live.latency_ms = optional_setting(c.latency_ms, "latency_ms").value_or(live.latency_ms);
  if (c.buffer_bytes != 0) live.buffer_bytes = c.buffer_bytes;
  return live;
}

}  // namespace
}  // namespace mda

struct mda_player {
  /// `layout` is a built-in name or an mda_layout.
  template <class LayoutArgument>
  mda_player(const mda_settings* given, const LayoutArgument* layout) : settings(given) {
    const mda_settings& c = settings.values;
    const mda::RenderSettings render{
        .smoothing = c.no_smoothing == 0, .limits = settings.limits(), .diagnostics = &settings};
    if (c.is_live != 0) {
      live.emplace(mda::layout_from_c(layout), mda::live_player_settings_from_c(c, render));
    } else if (c.latency_ms != 0 || c.buffer_bytes != 0) {
      throw std::invalid_argument("latency_ms and buffer_bytes need is_live");
    } else {
      on_demand.emplace(mda::layout_from_c(layout), render);
    }
  }

  [[nodiscard]] mda::Renderer& renderer() {
    return live ? live->renderer() : on_demand->renderer();
  }

  /// Whether none of the named arguments is a NaN. If one is, the caller is told.
  [[nodiscard]] bool require_numbers(
      std::initializer_list<std::pair<std::string_view, float>> arguments) const {
    for (const auto& [name, value] : arguments) {
      if (!std::isnan(value)) continue;
      settings.bad_argument("this is not a number", {name, value});
      return false;
    }
    return true;
  }

  mda::CSettings settings;
  // It has exactly one of these two.
  std::optional<mda::LivePlayer> live;
  std::optional<mda::Player> on_demand;
  // These concern `on_demand`, which borrows its bytes.
  bool wants_input = true;
  bool has_finished = false;
};

mda_status mda_player_create(const char* layout, const mda_settings* settings,
                             mda_player** player) {
  return mda::create_for_c(player, settings, layout);
}

mda_status mda_player_create_with_layout(const mda_layout* layout, const mda_settings* settings,
                                         mda_player** player) {
  return mda::create_for_c(player, settings, layout);
}

void mda_player_destroy(mda_player* player) {
  delete player;
}

size_t mda_player_channels(mda_player* player) {
  return player != nullptr ? player->renderer().channel_count() : 0;
}

uint32_t mda_player_sample_rate(const mda_player* player) {
  if (player == nullptr) return 0;
  return player->live ? player->live->sample_rate() : player->on_demand->sample_rate();
}

mda_status mda_player_push(mda_player* player, const uint8_t* bytes, size_t size) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  const mda::CSettings& settings = player->settings;
  if (bytes == nullptr && size != 0) return settings.bad_argument("a pointer is null", {"bytes"});
  if (player->live) {
    player->live->push(mda::bytes_from_c(bytes, size));
    return MDA_OK;
  }
  if (player->has_finished)
    return settings.bad_argument("the stream was finished: reset the player before pushing more");
  if (!player->wants_input)
    return settings.bad_argument("the last bytes are still in use: read until it comes up short");
  player->on_demand->push(mda::bytes_from_c(bytes, size));
  player->wants_input = size == 0;
  return MDA_OK;
}

mda_status mda_player_finish(mda_player* player) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  if (player->live) return player->settings.bad_argument("a live player's stream has no end");
  player->on_demand->finish();
  player->has_finished = true;
  return MDA_OK;
}

size_t mda_player_read(mda_player* player, float* const* channels, size_t samples) {
  if (!mda::is_callable(player)) return 0;
  if (channels == nullptr) {
    player->settings.bad_argument("a pointer is null", {"channels"});
    return 0;
  }
  const mda::PlanarOutput out(channels, mda_player_channels(player));
  for (std::size_t i = 0; i < out.size(); ++i) {
    if (out[i] != nullptr) continue;
    player->settings.bad_argument("an output channel is null",
                                  {"channels", static_cast<double>(i)});
    return 0;
  }
  if (player->live) return player->live->read(out, samples);
  const std::size_t count = player->on_demand->read(out, samples);
  if (count < samples) player->wants_input = true;
  return count;
}

size_t mda_player_buffered(const mda_player* player) {
  if (player == nullptr) return 0;
  if (player->live) return player->live->buffered();
  if (mda::is_callable(player)) player->settings.bad_argument("only a live player has a buffer");
  return 0;
}

mda_status mda_player_reset(mda_player* player) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  player->renderer().reset();
  // A Player keeps the bytes that it was lent until the next push.
  if (player->on_demand) player->on_demand->push({});
  player->wants_input = true;
  player->has_finished = false;
  return MDA_OK;
}

mda_status mda_player_select(mda_player* player, uint32_t id) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  player->renderer().select(id);
  return MDA_OK;
}

mda_status mda_player_select_defaults(mda_player* player) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  player->renderer().select_defaults();
  return MDA_OK;
}

mda_status mda_player_set_listening(mda_player* player, float dialog_gain, float target_loudness,
                                    const char* drc_profile) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  if (!player->require_numbers(
          {{"dialog_gain", dialog_gain}, {"target_loudness", target_loudness}}))
    return MDA_BAD_ARGUMENT;
  if (target_loudness > 0 || std::isinf(target_loudness)) {
    return player->settings.bad_argument("a target loudness is below 0 LUFS, or is 0 for none",
                                         {"target_loudness", target_loudness});
  }
  mda::Renderer& renderer = player->renderer();
  renderer.set_dialog_gain({dialog_gain});
  renderer.set_target_loudness(target_loudness < 0 ? std::optional(target_loudness) : std::nullopt);
  renderer.set_drc_profile(drc_profile != nullptr ? drc_profile : "");
  return MDA_OK;
}

mda_status mda_player_use_stream_dialog_gain(mda_player* player, int is_used) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  player->renderer().use_stream_dialog_gain(is_used != 0);
  return MDA_OK;
}

mda_status mda_player_use_stream_target_loudness(mda_player* player, int is_used) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  player->renderer().use_stream_target_loudness(is_used != 0);
  return MDA_OK;
}

mda_status mda_player_adjust(mda_player* player, uint32_t id, float azimuth, float elevation,
                             float aperture, float divergence, float gain) {
  if (!mda::is_callable(player)) return MDA_BAD_ARGUMENT;
  const bool are_numbers = player->require_numbers({{"azimuth", azimuth},
                                                    {"elevation", elevation},
                                                    {"aperture", aperture},
                                                    {"divergence", divergence},
                                                    {"gain", gain}});
  if (!are_numbers) return MDA_BAD_ARGUMENT;
  const mda::Adjustment by{{azimuth}, {elevation}, {aperture}, {divergence}, {gain}};
  if (player->renderer().adjust(id, by)) return MDA_OK;
  return player->settings.bad_argument("64 other objects are adjusted already", {"id"}, id);
}
