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

/// Tells whether a frame begins a programme: another one, or the same one over again.
class ProgramStarts {
 public:
  bool at(const Frame& frame) noexcept {
    const std::uint64_t program = uri_hash(frame.program_uri);
    const bool is_back = frame.offset < std::exchange(due_, frame.offset + frame.duration);
    return std::exchange(program_, program) != program || is_back;
  }

 private:
  std::optional<std::uint64_t> program_;
  std::uint64_t due_ = 0;
};

}  // namespace mda
