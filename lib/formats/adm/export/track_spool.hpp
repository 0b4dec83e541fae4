#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "audio/wav_writer.hpp"
#include "flow/clock.hpp"

namespace mda::adm {

/// A programme's audio, waiting in a temporary file until it is known how many tracks it needs.
class TrackSpool {
 public:
  /// Calls that give one time must give one length, and follow each other.
  void add(std::size_t history, std::uint64_t time, std::span<const std::int32_t> samples);
  /// Once only. `tracks` has the track of each history.
  void write(WavWriter& wav, std::size_t track_count, const std::vector<std::size_t>& tracks,
             std::uint64_t length);

 private:
  void store_batch();

  std::optional<OutputFile> file_;
  std::vector<std::size_t> stored_sizes_;  ///< Of each batch in the file, in words.
  /// The latest batch of slices. Each is its time in two words, its length and its number of runs,
  /// and then those runs: a history's index, and its samples. Silent runs are left out.
  std::vector<std::int32_t> words_;
  std::uint64_t slice_time_ = for_ever;
  std::size_t run_count_at_ = 0;
};

}  // namespace mda::adm
