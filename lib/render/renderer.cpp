#include "mda/render.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {

class Renderer::State {
 public:
  State(const Layout& layout, const RenderSettings& settings)
      : room(layout, settings),
        mixer(room, settings),
        mix(room.routing.lane_count(), settings.limits.preallocate),
        output(room, settings) {}

  void deliver(const Frame& frame, PlanarOutput out, std::size_t first) {
    const Bus& result = output.process(mix, frame, mixer.listener);
    for (std::size_t channel = 0; channel < std::min(out.size(), result.lane_count()); ++channel) {
      std::copy_n(result.lane(channel).data(), result.samples(), out[channel] + first);
    }
  }

  Room room;
  Mixer mixer;
  Mix mix;
  OutputStage output;
  std::uint32_t sample_rate = 48000;
};

Renderer::Renderer(const Layout& layout, const RenderSettings& settings)
    : state_(std::make_unique<State>(layout, settings)) {}
Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

std::size_t Renderer::channel_count() const noexcept {
  return state_->output.channel_count();
}

void Renderer::render(const Frame& frame, PlanarOutput out) noexcept {
  state_->mixer.mix(frame, state_->mix);
  state_->deliver(frame, out, 0);
  state_->sample_rate = frame.sample_rate;
  state_->mixer.listener.is_playing = true;
}

void Renderer::render_gap(std::size_t samples, PlanarOutput out) noexcept {
  state_->mixer.prime({});
  for (std::size_t first = 0; first < samples; first += max_frame_duration) {
    state_->mix.start(std::min(samples - first, max_frame_duration));
    state_->deliver({.sample_rate = state_->sample_rate}, out, first);
  }
}

void Renderer::reset() noexcept {
  state_->mixer.prime({});
  state_->output.reset();
  state_->mixer.listener.is_playing = false;
}

void Renderer::select(std::uint32_t id) noexcept {
  state_->mixer.listener.selection.select(id);
}

void Renderer::set_dialog_gain(Decibels gain) noexcept {
  state_->mixer.listener.set_dialog_gain(gain);
}

void Renderer::set_target_loudness(std::optional<float> lufs) noexcept {
  state_->mixer.listener.target_loudness = lufs;
}

void Renderer::set_drc_profile(std::string_view name) noexcept {
  state_->mixer.listener.set_drc_profile(name);
}

bool Renderer::adjust(std::uint32_t id, const Adjustment& by) noexcept {
  return state_->mixer.listener.adjust(id, by);
}

}  // namespace mda
