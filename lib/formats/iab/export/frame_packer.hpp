// Rounds the tracks to 24 bits, codes them as PCM or DLC, and writes each frame's elements.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "formats/iab/export/exporter.hpp"
#include "formats/iab/export/frame_output.hpp"
#include "formats/iab/export/track_frame.hpp"
#include "support/pipeline.hpp"

namespace mda::iab {

class FramePacker {
 public:
  FramePacker(Delivery delivery, const Timing& timing, unsigned threads, FrameOutput& output);
  FramePacker(const FramePacker&) = delete;
  FramePacker& operator=(const FramePacker&) = delete;
  ~FramePacker();

  void add(TrackFrame frame);
  /// Warns of what the audio has suffered.
  void finish(Log& log);

 private:
  struct RoundedFrame;
  struct Task;
  using FramePointer = std::shared_ptr<const RoundedFrame>;

  [[nodiscard]] std::vector<std::int32_t> rounded(std::span<const float> samples);
  void submit(FramePointer next);
  void pack(Task& task) const;
  void code_track(Task& task, std::size_t track) const;
  void deliver(const Task& task);
  [[nodiscard]] std::string time_of(std::uint64_t frame) const;

  Delivery delivery_;
  Timing timing_;
  FrameOutput& output_;
  // At 96 kHz, DLC looks into the frames on both sides.
  FramePointer before_;
  FramePointer waiting_;
  std::uint64_t frames_ = 0;
  std::vector<std::byte> scratch_;

  std::uint64_t clipped_ = 0;
  std::uint64_t first_clipped_frame_ = 0;
  float peak_ = 0;
  std::uint64_t shortened_frames_ = 0;
  std::uint64_t first_shortened_frame_ = 0;
  unsigned most_bits_dropped_ = 0;

  std::vector<std::unique_ptr<Task>> tasks_;
  Pipeline pipeline_;
};

}  // namespace mda::iab
