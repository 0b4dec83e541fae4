// An audio file of any format, as samples.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "audio/lanes.hpp"
#include "support/input_file.hpp"
#include "support/log.hpp"

namespace mda {

struct AudioFormat {
  std::uint32_t sample_rate = 0;
  std::size_t channels = 0;
  std::optional<std::uint64_t> length;  ///< Unknown for audio that is streamed through a pipe.
  int integer_bits = 0;                 ///< 0 for floats and lossy codecs.
  /// The WAV mask bit of each channel, as far as the file says; there may be too few or too many.
  /// It is 0 where the file names a channel that has no bit.
  std::vector<std::uint32_t> speakers;
  bool is_b_format = false;  ///< An .amb file: Furse-Malham Ambisonics.
  bool can_seek = true;      ///< If not, skipping takes as long as reading.
};

/// Whether the file starts like a format of audio, readable or not.
[[nodiscard]] bool looks_like_audio(const InputFile& file);

class AudioFile {
 public:
  /// This reads nothing from a pipe that would stop it being opened again.
  explicit AudioFile(const InputFile& file);
  ~AudioFile();

  [[nodiscard]] const AudioFormat& format() const;

  /// Interleaved. They return how many samples of each channel were read, which is fewer than fit
  /// only at the end, and throw if the audio ends before its stated length.
  std::size_t read(std::span<std::int32_t> out);  ///< Only if the file has integer_bits.
  std::size_t read(std::span<double> out);
  /// Likewise, but planar. Only if the file has integer_bits.
  std::size_t read(const Lanes<std::int32_t>& out);
  std::size_t read(const Lanes<float>& out);
  /// Only before the first read.
  void skip(std::uint64_t samples);

  /// Where the header, the file's size and the decoded audio disagree. Reading can add to them.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// Passes on those that are new since the last call.
  void report_to(Log& log);

 private:
  class State;
  std::unique_ptr<State> state_;
  std::size_t reported_ = 0;
};

}  // namespace mda
