#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/io/output_file.hpp"
#include "formats/io/spool.hpp"

namespace mda {

/// Each strand's audio as a mono WAV file. Whether it needs 32 bits is known only at the end, and
/// there may be more strands than open files allowed, so the samples wait in a temporary file.
class StrandAudio {
 public:
  /// `at` counts from the start of the strand's own file. What was skipped is silence.
  void add(std::size_t strand, std::uint64_t at, std::span<const std::int32_t> samples);
  void write(std::size_t strand, const OutputName& name, std::uint32_t sample_rate,
             bool is_32_bit) const;

 private:
  Spool spool_;
  std::vector<std::uint64_t> lengths_;
};

}  // namespace mda
