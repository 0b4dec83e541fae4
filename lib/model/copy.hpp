// Deep copies of the model, for whoever must keep a view beyond its owner's life.
#pragma once

#include "bits/arena.hpp"
#include "mda/model.hpp"

namespace mda {

// Each result points only into the arena. It is incomplete if the arena is exhausted afterwards.
[[nodiscard]] Entity deep_copy(const Entity& entity, Arena& arena) noexcept;
[[nodiscard]] List<Entity> deep_copy(List<Entity> entities, Arena& arena) noexcept;
/// Audio that lies within `lasting` stays there.
[[nodiscard]] Frame deep_copy(const Frame& frame, Arena& arena, Bytes lasting = {}) noexcept;
[[nodiscard]] List<Extension> deep_copy(List<Extension> extensions, Arena& arena) noexcept;
[[nodiscard]] const Unparsed* deep_copy(const Unparsed* unparsed, Arena& arena) noexcept;

}  // namespace mda
