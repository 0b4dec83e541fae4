#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "formats/audio/audio_file.hpp"
#include "formats/io/error.hpp"

namespace mda {

/// The audio files that a text file names, each opened once.
class AudioFiles {
 public:
  struct Opened {
    InputFile file;
    AudioFormat format;
  };

  /// `place` is where the file is named, and goes in front of any error.
  const Opened& open(const std::string& path, const std::string& place) {
    if (const auto known = opened_.find(path); known != opened_.end()) return known->second;
    try {
      std::error_code ignored;
      if (std::filesystem::is_other(path, ignored))
        refuse(printable(path), "this is a pipe or a device, and must be a file");
      const InputFile file(path);
      return opened_.emplace(path, Opened{file, AudioFile(file).format()}).first->second;
    } catch (const Error& error) {
      throw Error(error.kind(), place + ": " + error.what());
    }
  }

  [[nodiscard]] std::vector<AudioFormat> formats() const {
    std::vector<AudioFormat> all;
    all.reserve(opened_.size());
    for (const auto& [path, opened] : opened_) all.push_back(opened.format);
    return all;
  }

 private:
  std::map<std::string, Opened> opened_;
};

}  // namespace mda
