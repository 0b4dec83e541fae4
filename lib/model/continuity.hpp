// How a frame follows from the one before it.
#pragma once

#include <cstdint>
#include <optional>

#include "mda/model.hpp"
#include "model/text.hpp"

namespace mda {

/// Where a frame lies.
struct FrameStamp {
  std::uint64_t program = 0;  ///< The hash of its URI.
  std::uint32_t sample_rate = 0;
  std::uint64_t offset = 0;
  std::uint16_t duration = 0;

  [[nodiscard]] std::uint64_t end() const { return offset + duration; }
  bool operator==(const FrameStamp&) const = default;
};

[[nodiscard]] inline FrameStamp stamp_of(const Frame& frame) noexcept {
  return {uri_hash(frame.program_uri), frame.sample_rate, frame.offset, frame.duration};
}

/// The one rule for where a programme starts: another URI, another rate, or time going back.
[[nodiscard]] inline bool starts_program(const std::optional<FrameStamp>& last,
                                         const FrameStamp& next) noexcept {
  return !last || next.program != last->program || next.sample_rate != last->sample_rate ||
         next.offset < last->end();
}

class Continuity {
 public:
  /// Unless a frame carries on, gains must not ramp from their old values. In a new programme, the
  /// same ids are other entities.
  enum class Join { carries_on, after_gap, new_program };

  Join follow(const FrameStamp& next) noexcept {
    const Join join = starts_program(last_, next)   ? Join::new_program
                      : next.offset == last_->end() ? Join::carries_on
                                                    : Join::after_gap;
    last_ = next;
    return join;
  }
  bool carries_on_with(const Frame& frame) noexcept {
    return follow(stamp_of(frame)) == Join::carries_on;
  }
  bool starts_program_with(const Frame& frame) noexcept {
    return follow(stamp_of(frame)) == Join::new_program;
  }

 private:
  std::optional<FrameStamp> last_;
};

}  // namespace mda
