// ID3 and APE tags, which taggers put before or after a file of any format.
#pragma once

#include <cstdint>
#include <string_view>

#include "support/input_file.hpp"

namespace mda {

/// Takes ID3v2 tags and their padding off the front of the file, for every copy of it.
void drop_leading_tags(const InputFile& file);

/// The size of the tag that starts with these bytes, or 0. It looks at no more than 32.
[[nodiscard]] std::uint64_t tag_size(std::string_view start);

/// The size of a file without the tags at its end. The file must not be a pipe.
[[nodiscard]] std::uint64_t size_without_tags(const InputFile& file);

}  // namespace mda
