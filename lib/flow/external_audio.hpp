// Where a fragment is in audio that lies outside the stream (6.3.15.2).
//
// A fragment's offset has 16 bits, which reach only 1.4 s into a file. The standard leaves the form
// of these URIs to the application. So from there on the URI ends in "#sample=N", and names the
// file from its sample N, which keeps the rule that one URI is one sequence of samples (4.5.13.2).
#pragma once

#include <cstdint>
#include <string_view>

#include "bits/arena.hpp"
#include "mda/model.hpp"

namespace mda {

struct ExternalPosition {
  std::string_view uri;  ///< Of the whole file.
  std::uint64_t sample = 0;

  bool operator==(const ExternalPosition&) const = default;
};

/// The source must have an external URI.
[[nodiscard]] ExternalPosition external_position(const Source& source);
/// Moves it on by this many samples.
void advance_external(Source& source, std::uint64_t samples, Arena& arena);

}  // namespace mda
