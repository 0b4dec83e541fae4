#pragma once

#include "ir.hpp"

namespace sslc {

/// Annex A describes only a reader. This works out what a writer needs: which fields must be
/// stored, which follow from the others, and where the order of fields must be recorded.
void assign_roles(Record& record);

}  // namespace sslc
