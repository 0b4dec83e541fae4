#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/output_file.hpp"
#include "support/spool.hpp"

namespace mda {

/// Each exported entity's audio as a mono WAV file. Whether it needs 32 bits is known only at the
/// end, and there may be more histories than open files allowed, so the samples wait in a temporary
/// file.
class EntityAudio {
 public:
  /// `at` counts from the start of the history's own file. What was skipped is silence.
  void add(std::size_t history, std::uint64_t at, std::span<const std::int32_t> samples);
  void write(std::size_t history, const OutputName& name, std::uint32_t sample_rate,
             bool is_32_bit) const;

 private:
  Spool spool_;
  std::vector<std::uint64_t> lengths_;
};

}  // namespace mda
