// Where the frames go: end to end in one file, or one to a file in a folder, as MXF wrappers want.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "mda/basics.hpp"
#include "support/output_file.hpp"

namespace mda::iab {

class FrameOutput {
 public:
  /// It is a folder if one of that name exists, or if the name ends in a slash.
  explicit FrameOutput(const OutputName& output);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t frames() const { return frames_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  void write(Bytes frame);
  void commit();

 private:
  std::string path_;
  std::string name_;
  std::optional<OutputFile> file_;
  std::optional<OutputFolder> folder_;
  std::uint64_t frames_ = 0;
  std::uint64_t size_ = 0;
};

}  // namespace mda::iab
