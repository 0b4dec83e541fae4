#include "codec/program_clock.hpp"

#include <algorithm>

#include "codec/rules.hpp"

namespace mda {

std::uint64_t ProgramClock::check(const FrameStamp& next, const Limits& limits,
                                  Reporter& reporter) const noexcept {
  if (!last_) return 0;
  reporter.move_to(0);
  if (next.sample_rate != last_->sample_rate) {
    reporter.report(is_in_program(next.program) ? rule::rate_changed : rule::new_rate,
                    {"fSampleRate", next.sample_rate});
    return 0;
  }
  if (!is_in_program(next.program) || next.offset == due()) return 0;
  if (next.offset < due()) {
    reporter.mention(rule::overlap, {"fOffset", due() - next.offset});
    return 0;
  }
  constexpr std::uint64_t highest_real_rate = 192000;  // An absurd rate must not lift the limit.
  const std::uint64_t gap = next.offset - due();
  if (gap > limits.gap_seconds * std::min<std::uint64_t>(next.sample_rate, highest_real_rate)) {
    reporter.report(rule::splice, {"fOffset", gap / std::max(next.sample_rate, 1U)});
    return 0;
  }
  reporter.report(rule::gap, {"fOffset", gap});
  return gap;
}

}  // namespace mda
