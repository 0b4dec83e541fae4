// Every field of an IAB frame, as the generated reader meets them.
#pragma once

#include <string>
#include <vector>

#include "codec/field_list.hpp"
#include "formats/iab/syntax/wire.hpp"

namespace mda {

struct IabFields {
  /// A row of the kind `packet` heads the frame and each element, and has its whole size.
  std::vector<FieldRow> rows;
  ssl::Failure failure;  ///< The rows go as far as this.
};

[[nodiscard]] IabFields list_iab_fields(Bytes frame, std::uint64_t index);

inline constexpr std::string_view element_heading = "      byte     size  element\n";

/// `first_byte` is the place of the frame in its file.
[[nodiscard]] std::string iab_element_lines(const std::vector<FieldRow>& rows,
                                            std::uint64_t first_byte);

}  // namespace mda
