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

  void deliver(PlanarOutput out, std::size_t first) {
    const Bus& result = output.process(mix);
    for (std::size_t channel = 0; channel < std::min(out.size(), result.lane_count()); ++channel) {
      std::copy_n(result.lane(channel).data(), result.samples(), out[channel] + first);
    }
  }

  Room room;
  Mixer mixer;
  Mix mix;
  OutputStage output;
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
  state_->deliver(out, 0);
}

void Renderer::render_gap(std::size_t samples, PlanarOutput out) noexcept {
  state_->mixer.prime({});
  for (std::size_t first = 0; first < samples; first += max_frame_duration) {
    state_->mix.start(std::min(samples - first, max_frame_duration));
    state_->deliver(out, first);
  }
}

void Renderer::reset() noexcept {
  state_->mixer.prime({});
  state_->output.reset();
}

void Renderer::select(std::uint32_t id) noexcept {
  state_->mixer.selection.select(id);
}

}  // namespace mda
