// A generated type holds what was in the stream, so that it can be written back. Where expressions
// must see something else, they are given a variable that starts as a copy of the field.
#pragma once

#include "ir.hpp"

namespace sslc {

/// For fields that are assigned to (A.7).
void copy_assigned_fields(Record& record);

/// For fields that are used where they may not have been read. A reader then has 0, and a writer
/// must have the same, whatever it was given.
void copy_conditional_fields(Record& record);

}  // namespace sslc
