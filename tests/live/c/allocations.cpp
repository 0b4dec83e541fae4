// The count of allocations, for the tests in C.
#include "support/allocations.hpp"

extern "C" std::size_t allocations_so_far() {
  return mda::test::allocations_so_far();
}
