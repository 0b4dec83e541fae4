// The names of an audioProgramme and its audioContents, for which MDA has no fields.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "bits/arena.hpp"
#include "mda/model.hpp"

namespace mda::adm {

inline constexpr std::string_view programme_names_uri = "urn:x-mdatools:programme";

struct NamedContent {
  /// Every frame repeats the list, and a content can have thousands of entities.
  struct Run {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
  };

  void add(std::uint32_t id);
  [[nodiscard]] bool holds(std::uint32_t id) const;

  std::string name;
  std::vector<Run> entities;  ///< The ids of top-level ones.
};

struct ProgrammeNames {
  std::string programme;
  std::vector<NamedContent> contents;
};

/// For a frame's header.
[[nodiscard]] UnknownExtension extension_for(const ProgrammeNames& names, Arena& arena);

/// Empty if the header has none.
[[nodiscard]] ProgrammeNames programme_names_in(List<Extension> extensions);

}  // namespace mda::adm
