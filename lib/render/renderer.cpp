#include <algorithm>
#include <cmath>
#include <utility>

#include "mda/render.hpp"
#include "render/renderer_state.hpp"

namespace mda {

Renderer::Renderer(const Layout& layout, const RenderSettings& settings)
    : state_(std::make_unique<State>(layout, settings, State::Pace::whole_frames)) {}
Renderer::Renderer(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

Renderer& Renderer::moved_from() noexcept {
  static Renderer empty{std::unique_ptr<State>()};
  return empty;
}

bool Renderer::refuses_call() const noexcept {
  return !state_ || state_->sink()->refuses_call();
}

std::size_t Renderer::channel_count() const noexcept {
  return state_ ? state_->channel_count() : 0;
}

void Renderer::render(const Frame& frame, PlanarOutput out) noexcept {
  if (refuses_call()) return;
  Frame playable = frame;
  if (state_->is_walkable(frame)) {
    state_->check(frame);
  } else {
    state_->findings().once(rule::render_limit);
    playable.slices = {};
  }
  state_->start_frame(playable);
  state_->take(out, 0, frame.duration);
}

void Renderer::render_gap(std::size_t samples, PlanarOutput out) noexcept {
  if (refuses_call()) return;
  state_->forget_gains();
  for (std::size_t first = 0; first < samples; first += max_frame_duration) {
    state_->start_gap(std::min(samples - first, max_frame_duration));
    state_->take(out, first, state_->left());
  }
}

void Renderer::reset() noexcept {
  if (!refuses_call()) state_->reset();
}

void Renderer::select(std::uint32_t id) noexcept {
  if (refuses_call()) return;
  state_->listener().selection.select(id);
  state_->expect(id, true);
}

void Renderer::select_defaults() noexcept {
  if (!refuses_call()) state_->listener().selection = {};
}

void Renderer::set_dialog_gain(Decibels gain) noexcept {
  if (refuses_call() || !state_->is_number(gain.value, "dialog gain")) return;
  state_->listener().set_dialog_gain({state_->held_level(gain.value, "dialog gain")});
}

void Renderer::use_stream_dialog_gain(bool is_used) noexcept {
  if (!refuses_call()) state_->listener().use_stream_dialog_gain(is_used);
}

void Renderer::set_target_loudness(std::optional<float> lufs) noexcept {
  if (refuses_call()) return;
  if (lufs && !std::isfinite(*lufs)) {
    state_->findings().report(rule::choice_not_a_number, {}, "target loudness");
    return;
  }
  if (lufs) lufs = state_->held_level(*lufs, "target loudness");
  state_->listener().target_loudness = lufs;
}

void Renderer::use_stream_target_loudness(bool is_used) noexcept {
  if (!refuses_call()) state_->listener().uses_stream_target_loudness = is_used;
}

void Renderer::set_drc_profile(std::string_view name) noexcept {
  if (!refuses_call()) state_->listener().set_drc_profile(name);
}

bool Renderer::adjust(std::uint32_t id, const Adjustment& by) noexcept {
  if (refuses_call()) return false;
  for (const float value : {by.azimuth.value, by.elevation.value, by.aperture.value,
                            by.divergence.value, by.gain.value}) {
    if (!state_->is_number(value, "adjustment")) return false;
  }
  state_->expect(id, false);
  if (state_->listener().adjust(id, by)) return true;
  state_->findings().report(rule::too_many_adjusted, id);
  return false;
}

}  // namespace mda
