#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/timeline/timeline.hpp"
#include "jobs/render.hpp"
#include "render/bus.hpp"

namespace mda {

/// The WAV file of a render, which keeps only the range asked for.
class RenderedWav {
 public:
  RenderedWav(const RenderJob& job, Log& log) : job_(job), log_(log), file_(job.output) {
    file_.expect_binary();
  }

  void open(std::uint32_t sample_rate, std::size_t channels, const std::string& layout_name);
  /// In samples; only once it is open.
  [[nodiscard]] Interval range() const { return range_; }

  /// `time` is that of the first sample. `fine` may be null.
  void write(std::uint64_t time, const Bus& bus, const Bus* fine);
  /// Commits the file, and returns a line about it.
  std::string finish(const std::string& input_name);

 private:
  const RenderJob& job_;
  Log& log_;
  OutputFile file_;
  std::optional<WavWriter> wav_;
  WavFormat format_;
  std::string layout_name_;
  Interval range_;
  std::vector<const float*> lanes_;
  std::vector<const float*> fine_lanes_;
};

}  // namespace mda
