// What playback needs of a renderer. There are two: MDA's own, and the EAR.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "mda/model.hpp"
#include "mda/render.hpp"
#include "render/bus.hpp"
#include "render/leveller.hpp"

namespace mda {

/// The listener's choices, by the ids that they have in one programme.
struct EntityChoices {
  std::vector<std::uint32_t> selected;
  std::vector<std::pair<std::uint32_t, Adjustment>> adjusted;
};

/// The part of a renderer that remembers only the last slice, so that several can share a job.
class FrameMixer {
 public:
  virtual ~FrameMixer() = default;
  virtual void choose(const EntityChoices& choices) = 0;
  /// Takes these as the entities of the slice just heard. With none, nothing was heard.
  virtual void prime(List<Entity> entities, List<Extension> extensions,
                     std::uint32_t sample_rate) = 0;
  /// A frame with no slices is a gap.
  virtual void mix(const Frame& frame, Mix& out) = 0;
};

class Engine {
 public:
  virtual ~Engine() = default;

  [[nodiscard]] virtual const Layout& layout() const = 0;
  [[nodiscard]] virtual std::size_t lane_count() const = 0;
  /// The samples by which filter() delays the sound.
  [[nodiscard]] virtual std::size_t latency() const = 0;
  [[nodiscard]] virtual std::unique_ptr<FrameMixer> make_mixer() = 0;

  /// The part that has memory, and takes each mix in order. It gives the output channels.
  /// `measured` is the loudness of a programme that declares none.
  [[nodiscard]] virtual const Bus& filter(Mix& mix, const Frame& frame,
                                          const std::optional<KnownLoudness>& measured) = 0;
};

}  // namespace mda
