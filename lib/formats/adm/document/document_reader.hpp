#pragma once

#include "formats/adm/document/document.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::adm {

/// Adds the elements under audioFormatExtended, whatever is wrapped around that. Returns false if
/// there is no such element.
bool read_elements(const ByteBlocks& next_block, Document& document);

}  // namespace mda::adm
