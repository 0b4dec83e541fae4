#include "formats/iab/syntax/kept_pan.hpp"

#include "flow/exceptions.hpp"
#include "flow/own_extensions.hpp"
#include "model/edit.hpp"

namespace mda::iab {

void keep_pan(Entity& fragment, const syntax::Pan& pan, Arena& arena) {
  constexpr std::size_t ample = 256;
  ByteBuffer buffer(ample);
  const Bytes payload = arena.copy_array(write_pan(pan, buffer));
  fragment.extensions =
      with_unknown_extension(fragment.extensions, {{iab_pan_uri}, payload}, arena);
}

std::optional<syntax::Pan> kept_pan_of(const Entity& fragment, Arena& arena) {
  const UnknownExtension* kept = extension_called(iab_pan_uri, fragment.extensions);
  return kept != nullptr ? read_pan(kept->payload, arena) : std::nullopt;
}

}  // namespace mda::iab
