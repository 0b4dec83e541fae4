// The reference renderer, for a job that wants a frame's lanes and has no listener.
#pragma once

#include "model/continuity.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"

namespace mda {

class RenderChain {
 public:
  /// The room must outlive it.
  explicit RenderChain(const Room& room, Mixer::Part part = Mixer::Part::all)
      : mixer_(room, {}), mix_(room.routing.lane_count(), false), output_(room, {}) {
    mixer_.part = part;
  }

  /// A lane for each physical loudspeaker, before any trim or wiring. It lasts until the next call.
  /// A frame with no slices is a gap.
  const Bus& render(const Frame& frame) {
    if (!continuity_.carries_on_with(frame)) mixer_.prime({});
    mixer_.mix(frame, mix_);
    static_cast<void>(output_.process(mix_, frame, mixer_.listener));
    return mix_.direct;
  }

 private:
  Continuity continuity_;
  Mixer mixer_;
  Mix mix_;
  OutputStage output_;
};

}  // namespace mda
