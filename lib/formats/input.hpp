// Opens any input as a flow of frames.
#pragma once

#include <string>
#include <vector>

#include "flow/conversion.hpp"
#include "flow/reframer.hpp"
#include "formats/registry.hpp"
#include "support/files_read.hpp"

namespace mda {

class Input {
 public:
  /// Whether the frames may keep values that are finer than a stream can hold.
  enum class Values { as_given, as_stored };

  /// Recognises the files, and refuses settings that do not apply to them.
  Input(const std::vector<std::string>& paths, ReadSettings given);

  [[nodiscard]] const InputFile& file() const { return files_[0]; }
  [[nodiscard]] const std::string& name() const { return files_[0].name(); }
  [[nodiscard]] const Format& format() const { return *format_; }

  /// All of it, in its own frames. The last two are as in OpenRequest.
  [[nodiscard]] SourcePointer open_whole(Values values, std::vector<std::string>& selections,
                                         const Layout* played_in = nullptr);
  /// The range and the framing that the settings ask for.
  [[nodiscard]] SourcePointer open(Values values);
  [[nodiscard]] SourcePointer open(Values values, std::vector<std::string>& selections);
  /// The video rate that its own frames keep to, if they do. It does not use up a pipe.
  [[nodiscard]] std::optional<FrameRate> video_rate() const;
  void set_range(const TimeRange& range);
  /// Whether open() gives frames other than those of an existing stream.
  [[nodiscard]] bool is_newly_framed() const;

  ReadSettings settings;
  Log log;
  FilesRead files_read;   ///< Those that were named.
  Conversion conversion;  ///< Of the latest opening.
  unsigned threads = 1;   ///< For making frames.
  /// The frames go to another format than MDA, so how MDA would play them is beside the point.
  bool is_for_export = false;

 private:
  void check_settings() const;
  [[nodiscard]] Framing framing() const { return {settings.frame_rate, settings.frame_size}; }
  [[nodiscard]] SourcePointer slice_timeline(std::vector<std::string>& selections);

  std::vector<InputFile> files_;
  const Format* format_ = nullptr;
};

}  // namespace mda
