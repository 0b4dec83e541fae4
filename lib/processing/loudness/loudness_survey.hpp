// Measures programmes through the reference renderer, with each switch at its default.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bits/arena.hpp"
#include "flow/frames.hpp"
#include "render/room.hpp"

namespace mda {

struct ProgramLoudness {
  std::vector<LoudnessProfile> profiles;  ///< One for each layout. What is silent is left out.
  std::map<std::uint32_t, Loudness> entities;
};

class LoudnessSurvey : public FrameConsumer {
 public:
  /// Names the layouts for the programme that starts with this frame. None means stereo and 5.1.
  using ChooseLayouts = std::function<std::vector<std::string>(const Frame& first)>;
  /// Each top-level entity can be measured too, on the first layout.
  enum class Entities { measured, not_measured };

  LoudnessSurvey(ChooseLayouts choose, Entities entities, std::string file_name, Log& log,
                 unsigned threads = 1);
  ~LoudnessSurvey() override;

  /// Takes all the frames of a source, without copying their audio for other threads.
  void play(FrameSource& source, Log& source_log);

  void start_program(std::size_t index, const Frame& first) override;
  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;

  /// By the programmes' indices. They view this object.
  const std::deque<ProgramLoudness>& finish();

 private:
  class Measurement;
  const Room& room_called(const std::string& name);
  void end_program();

  ChooseLayouts choose_;
  Entities entities_;
  std::string file_name_;
  Log& log_;
  unsigned threads_;
  AudioLease lease_;
  std::map<std::string, Room> rooms_;
  std::unique_ptr<Measurement> measurement_;
  Arena arena_;
  std::deque<ProgramLoudness> results_;
};

}  // namespace mda
