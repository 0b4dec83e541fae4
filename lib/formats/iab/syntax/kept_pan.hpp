// An object's snap, zones and decorrelation, kept in MDA so that they can go back to IAB.
// So is the gain that it is bound for, while its place in the room is marked as passing.
//
// A renderer needs none of this: the fragment's exceptions give the sound.
#pragma once

#include <optional>

#include "formats/iab/syntax/wire.hpp"
#include "mda/model.hpp"

namespace mda::iab {

/// The payload is a Pan of specs/iab.ssl.
void keep_pan(Entity& fragment, const syntax::Pan& pan, Arena& arena);
[[nodiscard]] std::optional<syntax::Pan> kept_pan_of(const Entity& fragment, Arena& arena);

}  // namespace mda::iab
