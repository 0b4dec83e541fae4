// An ADM file: WAV, RF64 or BW64 with axml or bxml and chna (ITU-R BS.2088), or the XML alone.
#pragma once

#include <memory>
#include <optional>

#include "audio/audio_file.hpp"
#include "formats/adm/document/document.hpp"
#include "support/log.hpp"

namespace mda::adm {

struct Master {
  InputFile file;
  std::optional<AudioFormat> audio;  ///< Nothing for XML alone.
  std::shared_ptr<const Document> document;

  /// Refuses a file with no audio.
  [[nodiscard]] const AudioFormat& required_audio() const;
};

/// A pipe that may have its metadata after the audio is first copied to a temporary file.
[[nodiscard]] bool is_adm(const InputFile& file);

/// For a file that is not ADM, but may show that it once was.
void warn_of_lost_adm(const InputFile& file, Log& log);

[[nodiscard]] Master read_master(const InputFile& file);

}  // namespace mda::adm
