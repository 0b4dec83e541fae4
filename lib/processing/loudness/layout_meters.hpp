// The loudness of one programme on one layout: of the whole, of the dialogue and of the rest.
#pragma once

#include <cstdint>
#include <vector>

#include "bits/arena.hpp"
#include "model/continuity.hpp"
#include "render/mixer.hpp"
#include "render/output_stage.hpp"
#include "render/program_meters.hpp"

namespace mda {

/// As a rule the whole is the sum of the other two, so that each object is mixed only once.
class LayoutMeters {
 public:
  /// LUFS, LU and dBTP. Silence is -inf.
  struct Figures {
    double integrated = 0;
    double dialog = 0;
    double rest = 0;
    double range = 0;
    double true_peak = 0;
  };

  /// The room must outlive it.
  LayoutMeters(const Room& given, std::uint32_t sample_rate);

  /// A frame with no slices is a gap.
  void add(const Frame& frame);
  [[nodiscard]] Figures figures() const;

  const Room& room;

 private:
  struct Part {
    Part(const Room& room, const LoudnessWeighting& weighting, Mixer::Part part);

    Mixer mixer;
    Mix mix;
    OutputStage output;
    GatedMeter meter;
  };

  [[nodiscard]] bool follow_dialog(const Frame& frame);

  LoudnessWeighting weighting_;
  Part whole_;
  Part dialog_;
  Part rest_;
  TruePeakMeter peak_;
  Continuity continuity_;
  std::vector<std::uint32_t> dialog_ids_;  ///< Of the latest slice.
  bool had_shared_object_ = false;         ///< In that slice.
  Arena arena_;
  List<Entity> last_slice_;  ///< Of the frame before.
};

}  // namespace mda
