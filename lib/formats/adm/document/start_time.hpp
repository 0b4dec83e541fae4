// When a master starts. ADM and Broadcast Wave can each say.
#pragma once

#include <cstdint>

#include "formats/adm/document/master.hpp"
#include "formats/adm/document/selection.hpp"

namespace mda::adm {

/// In samples at that rate: the programme's start or, if that is 0, the file's time reference.
[[nodiscard]] std::uint64_t start_of(const Master& master, const Contents& contents,
                                     std::uint32_t sample_rate, Losses& losses);

}  // namespace mda::adm
