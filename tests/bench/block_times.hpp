// How evenly a player on headphones spreads its work over a sound card's small reads.
#pragma once

namespace mda::bench {

/// Adds worst_block, median_block and block_length, which is the time that one read lasts.
void add_block_benchmarks();

}  // namespace mda::bench
