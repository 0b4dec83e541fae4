// Plays periods in real time: first the messages that each needs, and then its audio.
#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <vector>

#include "osc/out/track.hpp"
#include "osc/out/transmitter.hpp"
#include "processing/playback/rendered_wav.hpp"

namespace mda::osc {

class Pacer {
 public:
  /// `states` has an entry for each track: what to say of it until its first object comes.
  Pacer(Transmitter& transmitter, Vocabulary vocabulary, RenderedWav& wav,
        std::uint32_t sample_rate, const std::vector<TrackState>& states, Log& log);

  /// Waits until an earlier period is due, and plays that one.
  void add(Period period);
  /// Plays the rest, and waits for its end.
  void finish();

 private:
  using WallClock = std::chrono::steady_clock;

  struct Track {
    TrackState state;
    std::size_t idle_periods = 0;
    std::vector<OutgoingMessage> sent;
  };

  void lead_in();
  void play_next();
  void wait_until_due();
  void update_states();
  /// Sends what has changed, and all the state of some tracks. Returns an errno, or 0.
  int send_states(bool repeats_all);
  void write_audio(const Period& period);

  Transmitter& transmitter_;
  Vocabulary vocabulary_;
  RenderedWav& wav_;
  std::uint32_t sample_rate_;
  Log& log_;
  std::vector<Track> tracks_;
  std::deque<Period> coming_;
  std::uint64_t periods_played_ = 0;
  std::uint64_t samples_played_ = 0;
  WallClock::time_point start_;
  Bus audio_;
  Bus fine_;  ///< The bits of 32-bit PCM that a float cannot hold.
};

}  // namespace mda::osc
