// Counts heap allocations. A test program that uses it links `allocation_counter`.
#pragma once

#include <cstddef>

namespace mda::test {

/// How often this thread has called operator new.
std::size_t allocations_so_far();

}  // namespace mda::test
