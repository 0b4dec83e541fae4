// Cuts the slices of the tracks, which may have any length, into periods of one length.
#pragma once

#include <deque>
#include <functional>

#include "osc/out/track_follower.hpp"

namespace mda::osc {

class PeriodMaker : public TrackFollower {
 public:
  struct Outputs {
    std::function<void(Period)> play;
    std::function<void(const std::string&)> announce;  ///< Takes what start_track() is told.
  };

  /// Each period has `limits.most` tracks. finish() gives the last, which may be short.
  PeriodMaker(const std::string& name, Vocabulary vocabulary, TrackLimits limits, Outputs outputs,
              Log& log);

 private:
  void start_track(std::size_t track, const TrackState& state, const std::string& line) override;
  void take(const TrackSlice& slice) override;
  void reach(std::uint64_t time) override;
  std::string write_rest() override;

  [[nodiscard]] std::size_t period_length() const;
  [[nodiscard]] Period& period_at(std::uint64_t time);
  void play_first(std::size_t length);

  std::size_t track_count_;
  Outputs outputs_;
  std::deque<Period> open_;
  std::uint64_t open_since_ = 0;  ///< The first sample of the first of them.
};

}  // namespace mda::osc
