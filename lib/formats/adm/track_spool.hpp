#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/audio/wav_writer.hpp"
#include "formats/timeline/timeline.hpp"

namespace mda::adm {

/// A programme's audio, waiting in a temporary file until it is known how many tracks it needs.
class TrackSpool {
 public:
  void add(std::size_t strand, std::uint64_t time, std::span<const std::int32_t> samples);
  /// Call after each frame.
  void flush();
  /// `tracks` has the track of each strand.
  void write(WavWriter& wav, std::size_t track_count, const std::vector<std::size_t>& tracks,
             std::uint64_t length) const;

 private:
  struct Stretch {
    Interval time;
    std::size_t words = 0;
  };

  Descriptor file_ = scratch_file();
  std::vector<Stretch> stretches_;
  Stretch open_;
  /// Runs of: a strand, an offset into the stretch, a count, and that many samples.
  std::vector<std::int32_t> words_;
};

}  // namespace mda::adm
