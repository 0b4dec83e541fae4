// The work of mdadec.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/audio/wav_writer.hpp"
#include "formats/io/error.hpp"
#include "formats/stream/reframer.hpp"
#include "mda/render.hpp"

namespace mda {

enum class RendererKind { vbap, ear };

struct RenderJob {
  std::string input;
  OutputName output;
  std::string layout = "stereo";
  std::optional<std::string> speakers;
  SampleFormat format = SampleFormat::s24;
  bool smoothing = true;
  std::vector<std::string> selections;
  TimeRange range;
  unsigned threads = 1;
  std::optional<std::string> assets;
  std::optional<RendererKind> renderer;  ///< By default, that of the input's own format.
  std::optional<std::string> programme;
  std::optional<std::string> sofa;
  Decibels dialog_gain;
  std::optional<float> target_loudness;
  std::string drc_profile;
  std::vector<std::string> adjusted;  ///< Ids or names, each with an item of `adjustments`.
  std::vector<Adjustment> adjustments;
};

enum class ExportFormat { scene, spatdif, adm };

struct ExportJob {
  std::string input;
  OutputName output;
  ExportFormat format = ExportFormat::scene;
  TimeRange range;
};

/// Each returns a line that says what was written. They throw Error.
std::string run(const RenderJob& job, Log& log);
std::string run(const ExportJob& job, Log& log);

}  // namespace mda
