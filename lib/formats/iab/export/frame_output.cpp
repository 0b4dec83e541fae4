#include "formats/iab/export/frame_output.hpp"

#include <filesystem>

#include "model/text.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda::iab {
namespace {

/// Wrappers take the files in the order of their names, which holds only up to six digits.
constexpr std::uint64_t most_frame_files = 1'000'000;

std::string frame_file_name(std::uint64_t index) {
  return fmt::format("frame_{:06}.iab", index);
}

}  // namespace

FrameOutput::FrameOutput(const OutputName& output)
    : path_(output.path), name_(printable(output.path)) {
  std::error_code ignored;
  if (path_.ends_with('/') || (path_ != "-" && std::filesystem::is_directory(path_, ignored))) {
    folder_.emplace(output);
    return;
  }
  if (lowered(path_).ends_with(".mxf"))
    bad_usage(name_ +
              ": IAB is written as bare frames, for another tool to wrap in MXF; name "
              "the output .iab, or end it in / for a folder of frames");
  name_ = file_.emplace(output).name();
  file_->expect_binary();
}

void FrameOutput::write(Bytes frame) {
  if (file_) file_->write(frame);
  if (folder_) {
    if (frames_ == most_frame_files)
      refuse(name_, "a folder holds at most a million frames; split the programme with --duration");
    const std::string name = frame_file_name(frames_);
    folder_->check_free(name);
    OutputFile file(*folder_ / name);
    file.write(frame);
    file.commit();
  }
  ++frames_;
  size_ += frame.size();
}

void FrameOutput::commit() {
  if (file_) file_->commit();
  if (!folder_) return;
  std::error_code ignored;
  if (std::filesystem::exists(path_ + "/" + frame_file_name(frames_), ignored))
    bad_usage(name_ +
              ": it holds the frames of a longer programme, whose end would follow this "
              "one; remove them, or name another folder");
  folder_->commit();
}

}  // namespace mda::iab
