#include "osc/out/period_maker.hpp"

#include <algorithm>
#include <cmath>

namespace mda::osc {

PeriodMaker::PeriodMaker(const std::string& name, Vocabulary vocabulary, TrackLimits limits,
                         Outputs outputs, Log& log)
    : TrackFollower(name, vocabulary, limits, log),
      track_count_(limits.most),
      outputs_(std::move(outputs)) {}

std::size_t PeriodMaker::period_length() const {
  return std::clamp<std::size_t>(first_frame.sample_rate / periods_per_second, 1, UINT16_MAX);
}

void PeriodMaker::start_track(std::size_t /*track*/, const TrackState& /*state*/,
                              const std::string& line) {
  if (outputs_.announce) outputs_.announce(line);
}

Period& PeriodMaker::period_at(std::uint64_t time) {
  const std::size_t index = (time - open_since_) / period_length();
  while (open_.size() <= index) {
    Period& period = open_.emplace_back();
    period.states.resize(track_count_);
    period.samples.resize(track_count_);
  }
  return open_[index];
}

void PeriodMaker::take(const TrackSlice& slice) {
  const std::size_t length = period_length();
  for (std::uint64_t time = slice.time.begin; time < slice.time.end;) {
    Period& period = period_at(time);
    const std::size_t first = time % length;
    const std::size_t count = std::min<std::uint64_t>(length - first, slice.time.end - time);
    std::vector<std::int32_t>& samples = period.samples[slice.track];
    samples.resize(length);
    std::copy_n(&slice.samples[time - slice.time.begin], count, &samples[first]);
    time += count;

    TrackState& state = period.states[slice.track];
    state = slice.to;
    if (time == slice.time.end) break;
    // 6.2.5: the slice's values are due at its end, and a renderer ramps amplitudes towards them.
    const double fraction =
        static_cast<double>(time - slice.time.begin) / static_cast<double>(slice.time.length());
    if (slice.from.motion != slice.to.motion) {
      state.motion = between(slice.from.motion, slice.to.motion, fraction);
      state.motion.azimuth = static_cast<float>(within_half_turn(state.motion.azimuth));
    }
    state.gain = std::lerp(slice.from.gain, slice.to.gain, static_cast<float>(fraction));
  }
}

void PeriodMaker::play_first(std::size_t length) {
  Period period = std::move(period_at(open_since_));
  open_.pop_front();
  open_since_ += length;
  period.length = length;
  outputs_.play(std::move(period));
}

void PeriodMaker::reach(std::uint64_t time) {
  while (open_since_ + period_length() <= time) play_first(period_length());
}

std::string PeriodMaker::write_rest() {
  reach(now());
  if (open_since_ != now()) play_first(now() - open_since_);
  approve();
  return {};
}

}  // namespace mda::osc
