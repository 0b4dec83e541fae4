#include "render/room.hpp"

#include "render/ambisonics.hpp"
#include "render/layouts.hpp"
#include "render/vbap/vbap_panner.hpp"

namespace mda {

namespace {

std::unique_ptr<const Panner> panner_for(const Layout& layout, const Routing& routing) {
  if (layout.kind == Layout::Kind::ambisonics)
    return std::make_unique<AmbisonicPanner>(routing.lane_count());
  return std::make_unique<VbapPanner>(layout, routing);
}

}  // namespace

Room::Room(const Layout& given, const RenderSettings& settings)
    : layout(completed(given, settings.limits)),
      routing(layout),
      panner(panner_for(layout, routing)) {}

}  // namespace mda
