// The audio files that a scene names, each examined once however many clips are cut from it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "audio/audio_file.hpp"

namespace mda {

class AudioFiles {
 public:
  struct Opened {
    InputFile file;
    AudioFormat format;
    InputFile as_stored;  ///< Has the metadata, where `file` is a demixed copy.

    /// The same samples, in a file that can seek. One that cannot, such as MP3, is decoded to a
    /// temporary file at the first call.
    [[nodiscard]] const InputFile& seekable() const;
    /// What to open for a clip that starts at this sample. Decoding up to each of many clips would
    /// take quadratic time, so after the first few they use seekable().
    [[nodiscard]] const InputFile& file_for_clip(std::uint64_t first) const;

    mutable std::optional<InputFile> decoded;
    mutable int late_clips = 0;
  };

  /// `place` is where the file is named, and goes in front of any error.
  const Opened& open(const std::string& path, const std::string& place);
  [[nodiscard]] std::vector<AudioFormat> formats() const;

 private:
  std::map<std::string, Opened> opened_;
};

}  // namespace mda
