// Trims a flow of frames to the sample, or cuts it into frames of another length.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "formats/timeline/frames.hpp"
#include "formats/timeline/timeline.hpp"
#include "mda/live.hpp"

namespace mda {

/// Seconds from the first frame.
struct TimeRange {
  double start = 0;
  std::optional<double> duration;

  [[nodiscard]] bool is_everything() const { return start == 0 && !duration; }
};

/// A TimeRange as a count of the samples that go by, whose rate may change on the way.
class SampleRange {
 public:
  explicit SampleRange(TimeRange range) : range_(range) {}

  /// `rate` holds from sample `now` on.
  [[nodiscard]] Interval at(std::uint64_t now, std::uint32_t rate);

 private:
  TimeRange range_;
  std::uint32_t rate_ = 0;
  std::uint64_t since_ = 0;  ///< The sample at which that rate began.
  double seconds_before_ = 0;
};

struct Framing {
  std::optional<FrameRate> rate;
  std::optional<std::uint16_t> size;

  /// Nothing if neither was chosen.
  [[nodiscard]] std::optional<FrameRate> rate_at(std::uint32_t sample_rate) const {
    return size ? FrameRate{sample_rate, *size} : rate;
  }
};

/// Unknown packets, extensions and surplus bytes go with the first piece of whatever held them.
/// `name` is the input's, for messages.
[[nodiscard]] std::unique_ptr<FrameSource> reframed(std::unique_ptr<FrameSource> source,
                                                    TimeRange range, Framing framing,
                                                    std::string name);

}  // namespace mda
