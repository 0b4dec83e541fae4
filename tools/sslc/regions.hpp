// Where peek, eof or remaining decides what comes next, a writer cannot run the grammar. It replays
// what a reader recorded, if the stretch is plain enough for that.
#pragma once

#include "ir.hpp"

namespace sslc {

/// Finds such stretches, or else sets Record::no_writer and leaves every field as it is.
void find_regions(Record& record);

}  // namespace sslc
