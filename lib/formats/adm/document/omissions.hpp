// What a master holds that neither a render nor a conversion of one programme will.
#pragma once

#include "formats/adm/document/master.hpp"
#include "formats/adm/document/selection.hpp"

namespace mda::adm {

/// Names each in `report`. If the user chose the programme, the others are only a note in
/// `contents`.
void name_omissions(const Master& master, const Choices& choices, Contents& contents,
                    Losses& report);

}  // namespace mda::adm
