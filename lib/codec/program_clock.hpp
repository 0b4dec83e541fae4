#pragma once

#include <cstdint>
#include <optional>

#include "codec/reporter.hpp"
#include "model/continuity.hpp"

namespace mda {

/// Follows the programmes of a stream along their timelines.
class ProgramClock {
 public:
  [[nodiscard]] bool has_started() const { return last_.has_value(); }
  [[nodiscard]] bool is_in_program(std::uint64_t program) const {
    return last_ && last_->program == program;
  }
  [[nodiscard]] bool starts_program(const FrameStamp& next) const {
    return mda::starts_program(last_, next);
  }
  /// The last frame; only if has_started().
  [[nodiscard]] const FrameStamp& last() const { return *last_; }
  [[nodiscard]] std::uint64_t due() const { return last_->offset + last_->duration; }

  /// Reports how the frame follows the last. Returns the samples of silence that belong between.
  std::uint64_t check(const FrameStamp& next, const Limits& limits,
                      Reporter& reporter) const noexcept;
  void advance(const FrameStamp& next) { last_ = next; }

 private:
  std::optional<FrameStamp> last_;
};

}  // namespace mda
