// Reads the takes of a timeline a frame at a time. Each is open only while it plays.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "flow/frames.hpp"
#include "flow/timeline/timeline.hpp"

namespace mda {

/// The audio of one frame. Its memory is used again for later ones.
class FrameAudio {
 public:
  /// At least the whole frame's samples; none if they are all silence.
  [[nodiscard]] std::span<const std::int32_t> samples(Track track) const;

 private:
  friend class TakeReader;

  struct OfTake {
    std::uint64_t frame_end = 0;
    std::vector<std::vector<std::int32_t>> samples;  ///< By channel.
    std::vector<std::uint8_t> sounds;                ///< Where it is 0, the samples are zeros.
  };

  std::unordered_map<std::size_t, OfTake> takes_;
};

class TakeReader {
 public:
  TakeReader(const Timeline& timeline, Audio audio, Log& log);

  /// Each frame but the first must start where the last ended.
  void read(Interval frame, FrameAudio& audio);
  /// `for_ever` until a take of unknown length is found to end.
  [[nodiscard]] std::uint64_t end_of(std::size_t take) const { return states_[take].end; }

 private:
  struct State {
    std::uint64_t end = 0;
    std::uint64_t wanted_until = 0;
    std::vector<bool> is_used;  ///< By channel.
    std::unique_ptr<AudioSource> source;
  };

  void note_uses(const std::vector<Part>& parts);
  /// False once the take is over.
  bool read_take(std::size_t index, Interval frame, FrameAudio& audio);

  const Timeline& timeline_;
  Audio audio_;
  Log& log_;
  std::vector<State> states_;
  std::vector<std::size_t> waiting_;  ///< The takes that have not begun, the earliest last.
  std::vector<std::size_t> playing_;
  std::vector<std::int32_t*> pointers_;
};

}  // namespace mda
