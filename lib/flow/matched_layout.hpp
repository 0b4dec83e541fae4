// A layout that --match names, whose gains an importer is to store as exceptions.
#pragma once

#include <string>
#include <vector>

#include "mda/layout.hpp"
#include "model/channels.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {

[[nodiscard]] inline Layout layout_to_match(const std::string& name) {
  const std::optional<Layout> layout = built_in_layout(name);
  if (layout && layout_called(name) != nullptr) return *layout;
  std::vector<std::string_view> names;
  for (const StandardLayout& standard : standard_layouts()) names.push_back(standard.name);
  bad_usage("--match: " + shown(name) + " is not a built-in layout of loudspeakers" +
            suggestion(name, names));
}

}  // namespace mda
