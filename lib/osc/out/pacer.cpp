// A receiver smooths what it is told, and hears the audio later than the messages by whatever the
// player buffers. So an object is put in place before its first sample, and taken away some time
// after its last. Its track is silent meanwhile, so neither can be heard.
#include "osc/out/pacer.hpp"

#include <algorithm>
#include <system_error>
#include <thread>

namespace mda::osc {
namespace {

constexpr std::size_t periods_ahead = 5;
constexpr std::size_t periods_held = 15;

}  // namespace

Pacer::Pacer(Transmitter& transmitter, Vocabulary vocabulary, RenderedWav& wav,
             std::uint32_t sample_rate, const std::vector<TrackState>& states, Log& log)
    : transmitter_(transmitter),
      vocabulary_(vocabulary),
      wav_(wav),
      sample_rate_(sample_rate),
      log_(log),
      audio_(states.size(), false),
      fine_(states.size(), false) {
  for (const TrackState& state : states) tracks_.push_back({state});
}

void Pacer::add(Period period) {
  coming_.push_back(std::move(period));
  if (coming_.size() > periods_ahead) play_next();
}

void Pacer::finish() {
  while (!coming_.empty()) play_next();
  wait_until_due();
}

/// Gives the receiver time to settle. One that was started with us may miss these, so they repeat
/// and their failures mean nothing.
void Pacer::lead_in() {
  constexpr int repeats = 2;
  for (int i = 0; i < repeats; ++i) {
    throw_if_stopped();
    send_states(true);
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  start_ = WallClock::now();
}

void Pacer::play_next() {
  update_states();
  const bool is_first = periods_played_ == 0;
  if (is_first) lead_in();
  wait_until_due();
  if (const int error = send_states(is_first); error != 0) {
    const std::string cause =
        error == ECONNREFUSED ? "nothing is listening" : std::generic_category().message(error);
    log_.warn(fmt::format("{}: messages are being lost ({}); sending goes on",
                          transmitter_.receiver().name(), cause));
  }
  write_audio(coming_.front());
  samples_played_ += coming_.front().length;
  ++periods_played_;
  coming_.pop_front();
}

void Pacer::wait_until_due() {
  const std::chrono::duration<double> played(static_cast<double>(samples_played_) / sample_rate_);
  const auto due = start_ + std::chrono::duration_cast<WallClock::duration>(played);
  // To make up for a long stall would flood the receiver, and run ahead of the player.
  if (const auto late = WallClock::now() - due; late > std::chrono::milliseconds(250)) {
    start_ += late;
    log_.note("the input or the output stalled, so the rest is sent that much later");
  }
  std::this_thread::sleep_until(due);
  throw_if_stopped();
}

void Pacer::update_states() {
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    Track& track = tracks_[i];
    const auto next = std::find_if(coming_.begin(), coming_.end(), [i](const Period& period) {
      return period.states[i].is_present;
    });
    if (next != coming_.end()) {
      track.state = next->states[i];
      track.idle_periods = 0;
    } else if (++track.idle_periods > periods_held) {
      track.state.is_present = false;
    }
  }
}

int Pacer::send_states(bool repeats_all) {
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    Track& track = tracks_[i];
    std::vector<OutgoingMessage> messages = messages_for(vocabulary_, i + 1, track.state);
    // Each track is repeated once a second, and they take turns so that there is no burst.
    const bool repeats = repeats_all || (periods_played_ + i) % periods_per_second == 0;
    std::vector<OutgoingMessage> due;
    for (const OutgoingMessage& message : messages) {
      if (repeats || !std::ranges::contains(track.sent, message)) due.push_back(message);
    }
    transmitter_.add(due);
    track.sent = std::move(messages);
  }
  return transmitter_.flush();
}

void Pacer::write_audio(const Period& period) {
  audio_.start(period.length);
  fine_.start(period.length);
  for (std::size_t track = 0; track < tracks_.size(); ++track) {
    const std::vector<std::int32_t>& samples = period.samples[track];
    for (std::size_t n = 0; n < std::min(samples.size(), period.length); ++n) {
      const double exact = samples[n] * 0x1p-31;
      const auto coarse = static_cast<float>(exact);
      audio_.lane(track)[n] = coarse;
      fine_.lane(track)[n] = static_cast<float>(exact - coarse);
    }
  }
  wav_.write(audio_, &fine_, {0, period.length});
}

}  // namespace mda::osc
