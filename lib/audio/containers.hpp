// Finds the audio in a file. libsndfile takes a cut file for a shorter one, believes stale sizes,
// and loses its way among chunks that it does not expect. So containers are read here, and a
// decoder is shown only the audio, behind the least header that it needs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "audio/audio_file.hpp"
#include "audio/file_view.hpp"

namespace mda {

struct AudioStream {
  enum class Kind {
    whole_file,  ///< In a container that we leave to libsndfile.
    tidied,      ///< With a header that has been checked.
    raw,         ///< Little-endian samples with no header.
    mpeg,
    alac,
  };

  FileView bytes;
  Kind kind = Kind::tidied;
  int raw_subtype = 0;   ///< libsndfile's name for raw samples.
  AudioFormat stated{};  ///< All of it for raw samples; otherwise what the decoder cannot tell.
  std::optional<std::uint64_t> declared_length;  ///< In samples.
  std::optional<std::uint64_t> audio_size;       ///< In bytes.
  std::optional<std::uint64_t> end_in_pipe;      ///< Where a pipe's audio is said to end.
  std::vector<std::string> warnings;
  std::string codec_settings;              ///< For ALAC.
  std::vector<std::uint64_t> packet_ends;  ///< For ALAC, which has at least one.
  std::size_t integer_bytes = 0;           ///< For raw samples that are signed integers.

  void warn(std::string_view text);
};

/// A pipe is copied to a temporary file, unless it is a WAV of plain samples.
[[nodiscard]] AudioStream find_audio(const InputFile& file);

/// The WAV mask bit of each channel of an AIFF, CAF, FLAC or Ogg file, or 0 for a channel that has
/// none. It is empty if the file does not say, and nothing for other formats.
[[nodiscard]] std::optional<std::vector<std::uint32_t>> stated_speakers(const AudioStream& stream,
                                                                        std::size_t channels);
[[nodiscard]] std::vector<std::uint32_t> speakers_of_mask(std::uint64_t mask);

/// Looks at what follows the audio, which a decoder has read up to `position` of its bytes.
void check_after_audio(AudioStream& stream, std::uint64_t position);

}  // namespace mda
