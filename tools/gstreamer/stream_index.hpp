// Where the times of a stream lie. MDA has no index, and its bit rate says nothing, so this one is
// made from the frames that have been played or searched.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "formats/mda/seek.hpp"
#include "gstreamer/handles.hpp"

namespace mda::gst {

class StreamIndex {
 public:
  void add(const StartPoint& point);
  /// The latest frame that is known to start by that time, or else the start of the stream.
  [[nodiscard]] StartPoint known_before(GstClockTime time) const;

  /// The frame that is playing at that time.
  [[nodiscard]] StartPoint find(const ReadAt& read, GstClockTime time);
  /// Of a stream of `size` bytes. Playing waits for this, so once `budget` bytes have been read the
  /// rest is only sampled, unless that shows another programme.
  [[nodiscard]] GstClockTime measure_duration(const ReadAt& read, std::uint64_t size,
                                              std::uint64_t budget = 256 << 20);

 private:
  /// Nothing if it would take more than about `budget` bytes of reading.
  [[nodiscard]] std::optional<StartPoint> search(const ReadAt& read, GstClockTime time,
                                                 std::uint64_t budget);

  std::map<GstClockTime, StartPoint> points_;
};

}  // namespace mda::gst
