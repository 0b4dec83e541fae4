// Times the tools as whole processes.
#pragma once

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <string>

namespace mda::bench {

/// In a shell that finds the tools. False if the command fails.
inline bool run_in(const std::string& folder, const std::string& command) {
  return std::system(
             ("cd '" + folder + "' && PATH='" MDA_TOOLS_DIR "':$PATH && " + command).c_str()) == 0;
}

inline void time_process(benchmark::State& state, const std::string& folder,
                         const std::string& command) {
  for ([[maybe_unused]] auto pass : state) {
    if (!run_in(folder, "exec " + command)) return state.SkipWithError("the tool failed");
  }
}

}  // namespace mda::bench
