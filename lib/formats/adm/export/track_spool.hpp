#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "audio/wav_writer.hpp"
#include "flow/clock.hpp"
#include "support/spool.hpp"

namespace mda::adm {

/// A programme's audio, waiting in a temporary file until it is known how many tracks it needs.
class TrackSpool {
 public:
  void add(std::size_t history, std::uint64_t time, std::span<const std::int32_t> samples);
  /// Call after each frame.
  void flush();
  /// `tracks` has the track of each history.
  void write(WavWriter& wav, std::size_t track_count, const std::vector<std::size_t>& tracks,
             std::uint64_t length) const;

 private:
  Spool spool_;
  std::vector<Interval> stretches_;  ///< The part of each frame that is not silent.
  Interval open_;
  /// Of the open stretch: its number of words, and then runs of an entity's index, an offset into
  /// the stretch, a count, and that many samples.
  std::vector<std::int32_t> words_;
};

}  // namespace mda::adm
