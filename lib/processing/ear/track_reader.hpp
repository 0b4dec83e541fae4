#pragma once

#include <cstdint>
#include <vector>

#include "audio/audio_file.hpp"
#include "support/log.hpp"

namespace mda::adm {

/// The tracks of a master as planar floats, at their own rate and not clipped.
class TrackReader {
 public:
  TrackReader(const InputFile& file, Log& log) : name_(file.name()), file_(file), log_(log) {}

  /// Each read but the first must start where the last ended. Past the end it writes nothing.
  void read(std::uint64_t time, const Lanes<float>& tracks);

 private:
  void read_reals(const Lanes<float>& tracks);

  std::string name_;
  AudioFile file_;
  Log& log_;
  bool has_started_ = false;
  std::vector<double> reals_;
};

}  // namespace mda::adm
