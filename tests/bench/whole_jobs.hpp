// Converting, measuring, rendering and exporting, as whole processes on the two loads.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "bench/ratios.hpp"

namespace mda::bench {

/// Adds the benchmarks, on one thread and on two, and returns their ratios. `cinema_stream` gives
/// the path of the cinema load.
[[nodiscard]] std::vector<Ratio> add_job_benchmarks(
    const std::function<std::string()>& cinema_stream);

}  // namespace mda::bench
