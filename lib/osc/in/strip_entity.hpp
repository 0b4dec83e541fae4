// A strip's settings as an MDA fragment, by the same rules as for ADM and SpatDIF files.
#pragma once

#include <deque>
#include <optional>

#include "formats/adm/import/room_fit.hpp"
#include "osc/in/strip.hpp"

namespace mda::osc {

class EntityMaker {
 public:
  EntityMaker();

  /// It lasts until the next call.
  [[nodiscard]] Entity entity_of(const Strip& strip);

 private:
  void place(const Strip& strip, Entity& entity, const Motion& motion);
  void correct(const ear::ObjectParameters& wanted, Object& object);

  std::deque<adm::EarLayout> layouts_;
  Arena arena_;
};

/// Of the filter for air absorption, in hertz. Nothing while there is none.
[[nodiscard]] std::optional<double> cutoff_of(const Strip& strip);

}  // namespace mda::osc
