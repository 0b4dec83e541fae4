// A line for each packet or each field of a frame.
#pragma once

#include <cstdint>
#include <string>

#include "codec/field_list.hpp"

namespace mda {

inline constexpr std::string_view packet_heading = "      byte     size  packet\n";
inline constexpr std::string_view field_heading = "  byte.bit  bits  field = code  (meaning)\n";

/// `first_byte` is the place of the bytes or the rows in the stream.
[[nodiscard]] std::string packet_lines(Bytes bytes, std::uint64_t first_byte);
[[nodiscard]] std::string field_lines(const std::vector<FieldRow>& rows, std::uint64_t first_byte);

}  // namespace mda
