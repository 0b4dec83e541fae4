#pragma once

#include <cstdint>
#include <optional>

#include "codec/reporter.hpp"
#include "mda/model.hpp"

namespace mda {

/// Follows the programmes of a stream along their timelines.
class ProgramClock {
 public:
  struct Stamp {
    std::uint64_t program = 0;  ///< The hash of its URI.
    std::uint32_t sample_rate = 0;
    std::uint64_t offset = 0;
    std::uint16_t duration = 0;
  };

  [[nodiscard]] static Stamp stamp_of(const Frame& frame) noexcept;

  [[nodiscard]] bool has_started() const { return last_.has_value(); }
  [[nodiscard]] bool is_in_program(std::uint64_t program) const {
    return last_ && last_->program == program;
  }
  /// The last frame; only if has_started().
  [[nodiscard]] const Stamp& last() const { return *last_; }
  [[nodiscard]] std::uint64_t due() const { return last_->offset + last_->duration; }

  /// Reports how the frame follows the last. Returns the samples of silence that belong between.
  std::uint64_t check(const Stamp& next, const Limits& limits, Reporter& reporter) const noexcept;
  void advance(const Stamp& next) { last_ = next; }

 private:
  std::optional<Stamp> last_;
};

}  // namespace mda
