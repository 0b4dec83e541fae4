// The toolkit's own extensions, which the codec carries as unknown ones.
#pragma once

#include <algorithm>

#include "bits/arena.hpp"
#include "mda/model.hpp"

namespace mda {

/// With `extension` in place of the one of its name, or else after the others.
[[nodiscard]] inline List<Extension> with_unknown_extension(List<Extension> extensions,
                                                            const UnknownExtension& extension,
                                                            Arena& arena) noexcept {
  const auto* place = std::ranges::find_if(extensions, [&](const Extension& each) {
    const auto* other = std::get_if<UnknownExtension>(&each);
    return other != nullptr && other->name.uri() == extension.name.uri();
  });
  const auto copy =
      arena.make_array<Extension>(extensions.size() + (place == extensions.end() ? 1 : 0));
  if (copy.empty()) return extensions;
  std::ranges::copy(extensions, copy.begin());
  copy[place - extensions.begin()] = Extension(extension);
  return copy;
}

}  // namespace mda
