// Finds the mono files that are the channels of one mix, such as mix.L.wav and mix.R.wav.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "model/channels.hpp"

namespace mda {

struct SplitMonoSet {
  std::string name;                ///< What the files' names share.
  std::vector<std::size_t> files;  ///< Indices into the paths.
  /// One for each file. It is empty if two of the files name one channel.
  std::vector<const Channel*> channels;
};

/// Each set has at least two files. An empty path is passed over.
[[nodiscard]] std::vector<SplitMonoSet> split_mono_sets(const std::vector<std::string>& paths);

}  // namespace mda
