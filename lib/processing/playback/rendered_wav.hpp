// The WAV file of a render.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/wav_writer.hpp"
#include "processing/playback/playback.hpp"

namespace mda {

class RenderedWav : public RenderOutput {
 public:
  /// `input_name` is for messages.
  RenderedWav(const OutputName& output, const Layout& layout, const PlaybackSettings& settings,
              std::string input_name, Log& log);

  /// The first call sets the time reference and the sample rate, and another rate is then refused.
  void expect(const Clock& clock, std::uint64_t offset) override;
  void write(const Bus& bus, const Bus* fine, Interval part) override;
  /// Commits the file, and returns a line about it.
  std::string finish();

 private:
  std::string input_name_;
  std::string layout_name_;
  Log& log_;
  OutputFile file_;
  WavFormat format_;
  std::optional<WavWriter> wav_;
  std::vector<const float*> lanes_;
  std::vector<const float*> fine_lanes_;
};

}  // namespace mda
