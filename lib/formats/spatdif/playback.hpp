// Audio that is more than a stretch of a file: loops (4.5), and absorption by the air (F.2).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "audio/audio_files.hpp"
#include "formats/spatdif/source_animation.hpp"

namespace mda::spatdif {

/// A way through a file, in samples at the programme's rate. The first pass runs from `first` to
/// the end of `region`; each later one waits, and then crosses the region.
struct Passage {
  std::uint64_t first = 0;
  Interval region;
  Looping looping;
  std::uint64_t wait = 0;

  /// `for_ever` if it has no end.
  [[nodiscard]] std::uint64_t duration() const;
  /// The file's sample that is heard after `elapsed` samples. Nothing during a wait.
  [[nodiscard]] std::optional<std::uint64_t> position_at(std::uint64_t elapsed) const;
};

struct Playing {
  const AudioFiles::Opened* audio = nullptr;
  std::size_t channel = 0;  ///< From 0.
  Passage passage;
  Interval span;  ///< In the programme.
  int line = 0;
};

/// A mono take, filtered as the animation says.
[[nodiscard]] Take take_of(const Playing& playing,
                           std::shared_ptr<const SourceAnimation> animation);

}  // namespace mda::spatdif
