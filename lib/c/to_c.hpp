// From the model to the structs of mda.h.
#pragma once

#include <span>

#include "bits/arena.hpp"
#include "mda/mda.h"
#include "mda/model.hpp"

namespace mda {

/// The fields up to `member_count` that need no memory: all but the name and the members.
[[nodiscard]] mda_entity plain_fields_for_c(const Entity& entity) noexcept;

// What these return views the model and the arena. It is incomplete if the arena is exhausted.

[[nodiscard]] std::span<const mda_entity* const> entities_for_c(List<Entity> entities,
                                                                Arena& arena) noexcept;
[[nodiscard]] mda_program program_for_c(List<Extension> extensions, Arena& arena) noexcept;
[[nodiscard]] const char* text_for_c(std::string_view text, Arena& arena) noexcept;

}  // namespace mda
