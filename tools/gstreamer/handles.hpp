// Ownership of GStreamer's objects, and its times as samples.
#pragma once

#include <gst/gst.h>

#include <cmath>
#include <cstdint>
#include <memory>
#include <stdexcept>

#include "flow/clock.hpp"
#include "mda/basics.hpp"

namespace mda::gst {

struct Unref {
  void operator()(void* object) const { gst_mini_object_unref(GST_MINI_OBJECT_CAST(object)); }
};

using BufferRef = std::unique_ptr<GstBuffer, Unref>;
using CapsRef = std::unique_ptr<GstCaps, Unref>;
using EventRef = std::unique_ptr<GstEvent, Unref>;
using QueryRef = std::unique_ptr<GstQuery, Unref>;

/// Keeps a buffer, with its bytes ready to be read.
class MappedBuffer {
 public:
  explicit MappedBuffer(BufferRef buffer) : buffer_(std::move(buffer)) {
    if (!gst_buffer_map(buffer_.get(), &map_, GST_MAP_READ))
      throw std::runtime_error("a buffer cannot be read");
  }
  MappedBuffer(const MappedBuffer&) = delete;
  MappedBuffer& operator=(const MappedBuffer&) = delete;
  ~MappedBuffer() { gst_buffer_unmap(buffer_.get(), &map_); }

  [[nodiscard]] Bytes bytes() const { return std::as_bytes(std::span(map_.data, map_.size)); }

 private:
  BufferRef buffer_;
  GstMapInfo map_ = GST_MAP_INFO_INIT;
};

[[nodiscard]] inline BufferRef buffer_with(Bytes bytes) {
  BufferRef buffer(gst_buffer_new_allocate(nullptr, bytes.size(), nullptr));
  gst_buffer_fill(buffer.get(), 0, bytes.data(), bytes.size());
  return buffer;
}

// Both round to the nearest, so that a count of samples survives being a time.

[[nodiscard]] inline GstClockTime time_of(std::uint64_t samples, std::uint32_t rate) {
  return gst_util_uint64_scale_round(samples, GST_SECOND, rate);
}

/// 0 unless `to` is later.
[[nodiscard]] inline std::uint64_t samples_between(GstClockTime from, GstClockTime to,
                                                   std::uint32_t rate) {
  return to > from ? gst_util_uint64_scale_round(to - from, rate, GST_SECOND) : 0;
}

[[nodiscard]] inline GstClockTime time_of(const Clock& clock) {
  return static_cast<GstClockTime>(std::llround(clock.seconds() * GST_SECOND));
}

/// Time stamps may wander this far from a count of samples, as in GStreamer's own audio elements.
inline constexpr GstClockTime jitter_tolerance = 40 * GST_MSECOND;

}  // namespace mda::gst
