#include "render/room.hpp"

#include "render/layouts.hpp"
#include "render/vbap/vbap_panner.hpp"

namespace mda {

Room::Room(const Layout& given, const RenderSettings& settings)
    : layout(completed(given, settings.limits)),
      routing(layout),
      panner(std::make_unique<VbapPanner>(layout, routing)) {}

}  // namespace mda
