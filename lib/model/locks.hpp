// Locks (7.4.7). A lock holds for all that is inside its entity. A member's own lock only names
// another key, and we have none, so whatever lies under any lock is muted.
#pragma once

#include "mda/model.hpp"

namespace mda {

/// Whether the entity itself carries one. Whoever walks the tree applies it to the members.
[[nodiscard]] inline bool has_lock(const Entity& entity) noexcept {
  const auto* extension = find_extension<ObjectExtension>(entity.extensions);
  return extension != nullptr && extension->lock;
}

}  // namespace mda
