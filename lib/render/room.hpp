// All that rendering derives from a layout. It never changes, so threads can share one.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "mda/layout.hpp"
#include "mda/render.hpp"
#include "render/head_loudness.hpp"
#include "render/panner.hpp"
#include "render/routing.hpp"

namespace mda {

struct Room {
  /// Throws std::invalid_argument if the layout is unusable.
  Room(const Layout& given, const RenderSettings& settings);

  /// Of the responses that OutputStage uses at this sample rate. Null unless the room is binaural.
  [[nodiscard]] const HeadLoudness* head_at(std::uint32_t sample_rate) const noexcept;

  Layout layout;
  Routing routing;
  std::unique_ptr<const Panner> panner;
  std::map<std::uint32_t, HeadLoudness> heads;
};

/// The response of each lane, by sample rate; none unless the layout is binaural. Throws
/// std::invalid_argument if any is missing.
[[nodiscard]] std::map<std::uint32_t, std::vector<const HeadResponse*>> head_responses_of(
    const Layout& layout);

}  // namespace mda
