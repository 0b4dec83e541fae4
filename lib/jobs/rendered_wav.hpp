#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/timeline/timeline.hpp"
#include "jobs/render.hpp"
#include "render/bus.hpp"

namespace mda {

class RenderOutput {
 public:
  virtual ~RenderOutput() = default;
  virtual void open(std::uint32_t sample_rate, std::size_t channels,
                    const std::string& layout_name) = 0;
  /// The samples that it wants; only once it is open.
  [[nodiscard]] virtual Interval range() const = 0;
  /// The next samples are the first of a programme.
  virtual void start_program(std::uint64_t /*time*/) {}
  /// `time` is that of the first sample. `fine` may be null.
  virtual void write(std::uint64_t time, const Bus& bus, const Bus* fine) = 0;
};

/// The WAV file of a render, which keeps only the range asked for.
class RenderedWav : public RenderOutput {
 public:
  RenderedWav(const RenderJob& job, Log& log) : job_(job), log_(log), file_(job.output) {
    file_.expect_binary();
  }

  void open(std::uint32_t sample_rate, std::size_t channels,
            const std::string& layout_name) override;
  [[nodiscard]] Interval range() const override { return range_; }

  void write(std::uint64_t time, const Bus& bus, const Bus* fine) override;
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
