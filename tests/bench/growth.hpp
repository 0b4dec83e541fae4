// Whole processes on 800 cues and on 8,000, for each reader.
#pragma once

#include <vector>

#include "bench/ratios.hpp"

namespace mda::bench {

/// Adds the benchmarks, and returns the ratio of each pair.
[[nodiscard]] std::vector<Ratio> add_growth_benchmarks();

}  // namespace mda::bench
