// Measures programmes through the reference renderer, with each switch at its default.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bits/arena.hpp"
#include "formats/timeline/frames.hpp"
#include "mda/layout.hpp"

namespace mda {

struct ProgramLoudness {
  std::vector<LoudnessProfile> profiles;  ///< One for each layout. What is silent is left out.
  std::map<std::uint32_t, Loudness> entities;
};

class LoudnessSurvey : public FrameConsumer {
 public:
  /// With `wants_entities`, each top-level entity is measured too, on the first layout.
  LoudnessSurvey(std::vector<Layout> layouts, bool wants_entities, std::string file_name);
  ~LoudnessSurvey() override;

  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;

  /// By programme URI. They view this object.
  const std::map<std::string, ProgramLoudness, std::less<>>& finish();

 private:
  class Measurement;
  void end_program();

  std::vector<Layout> layouts_;
  bool wants_entities_;
  std::string file_name_;
  std::string program_;
  std::unique_ptr<Measurement> measurement_;
  Arena arena_;
  std::map<std::string, ProgramLoudness, std::less<>> results_;
};

[[nodiscard]] std::vector<Layout> layouts_to_measure(const std::vector<std::string>& names);

}  // namespace mda
