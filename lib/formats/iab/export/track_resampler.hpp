// Brings the tracks to one of IAB's two sample rates.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "formats/iab/export/track_frame.hpp"

struct soxr;

namespace mda::iab {

/// A frame waits until the filters, which look ahead, have given all of its audio.
class TrackResampler {
 public:
  TrackResampler(std::uint32_t input_rate, const Timing& timing, TrackFrameSink sink)
      : input_rate_(input_rate), timing_(timing), sink_(std::move(sink)) {}

  void add(TrackFrame frame);
  void finish();

 private:
  struct Track {
    std::unique_ptr<soxr, void (*)(soxr*)> filter;
    std::vector<float> made;  ///< From the start of the first frame that waits.
  };

  void add_track();
  void feed(Track& track, std::span<const float> in) const;
  void release_frames();

  std::uint32_t input_rate_;
  Timing timing_;
  TrackFrameSink sink_;
  std::vector<Track> tracks_;
  std::deque<TrackFrame> waiting_;
  std::uint64_t frames_ = 0;
  std::uint64_t samples_in_ = 0;
};

}  // namespace mda::iab
