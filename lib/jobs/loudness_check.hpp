#pragma once

#include <optional>
#include <string>

#include "formats/text/json_writer.hpp"
#include "jobs/loudness_survey.hpp"
#include "jobs/summary.hpp"

namespace mda {

/// Measures a stream on the layouts that its first frame declares loudness for, or on stereo and
/// 5.1, and compares the two.
class LoudnessCheck {
 public:
  explicit LoudnessCheck(std::string file_name) : file_name_(std::move(file_name)) {}

  void add(Decoder::Step step, const Decoder& decoder);
  /// Warns of each figure that is off. Returns lines for a terminal, and with `json` writes a list
  /// too.
  std::string finish(const Summary& summary, JsonWriter* json, Log& log);

 private:
  std::string file_name_;
  std::optional<LoudnessSurvey> survey_;
};

}  // namespace mda
