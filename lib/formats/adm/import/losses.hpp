// What a conversion to MDA cannot carry.
#pragma once

#include "formats/adm/import/fragments.hpp"
#include "support/log.hpp"

namespace mda::adm {

/// `span` is where the channel plays.
void count_losses(Fragments& fragments, Interval span, const ImportContext& import_context,
                  Losses& report);

}  // namespace mda::adm
