// The common definitions of ITU-R BS.2094, which a file may use without holding them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/adm/document/document.hpp"

namespace mda::adm {

/// Adds those that the document does not define itself.
void add_common_definitions(Document& document);

/// The BS.2051 layout whose mapping rules apply to the channels of this pack; or nothing.
[[nodiscard]] std::string_view mapping_layout_of(std::string_view pack_id);

/// Whether it is one of the packs that BS.2094-2 adds for the cube.
[[nodiscard]] bool is_cartesian_common_pack(const PackFormat& pack);

struct CommonBed {
  std::string pack;
  std::vector<std::string> channels;  ///< In the order of the names that were asked for.
};

/// The pack of a BS.2051 layout that has just the channels with these names.
[[nodiscard]] std::optional<CommonBed> common_bed_with(std::span<const std::string_view> names);

}  // namespace mda::adm
