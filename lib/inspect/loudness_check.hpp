// mdadump --loudness: measures each programme, and compares that with what it declares.
#pragma once

#include <string>

#include "inspect/summary.hpp"
#include "processing/loudness/loudness_survey.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

/// It measures on the layouts that a programme declares loudness for, or on stereo and 5.1.
class LoudnessCheck {
 public:
  LoudnessCheck(const std::string& file_name, Log& log);

  void add(Decoder::Step step, const Decoder& decoder);
  /// Warns of each figure that is off. Returns lines for a terminal, and with `json` writes a list
  /// too.
  std::string finish(const Summary& summary, JsonWriter* json);

 private:
  std::string file_name_;
  Log& log_;
  LoudnessSurvey survey_;
  ProgramMarker marker_{survey_};
};

}  // namespace mda
