#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "mda/model.hpp"
#include "model/text.hpp"

namespace mda {

/// Tells whether each frame carries on from the one before. If not, its ids are other objects, or
/// the same ones at another time, and gains must not ramp from the old values.
class Continuity {
 public:
  bool continues_with(const Frame& frame) noexcept {
    const std::uint64_t program = uri_hash(frame.program_uri);
    return std::exchange(due_, Place{program, frame.offset + frame.duration}) ==
           Place{program, frame.offset};
  }

 private:
  using Place = std::pair<std::uint64_t, std::uint64_t>;
  std::optional<Place> due_;
};

}  // namespace mda
