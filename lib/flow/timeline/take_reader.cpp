#include "flow/timeline/take_reader.hpp"

#include <algorithm>

namespace mda {

TakeReader::TakeReader(const Timeline& timeline, Audio audio, Log& log)
    : timeline_(timeline), audio_(audio), log_(log), states_(timeline.takes.size()) {
  for (std::size_t i = states_.size(); i-- != 0;) {
    const Take& take = timeline.takes[i];
    states_[i].end = take.length ? take.start + *take.length : for_ever;
    states_[i].is_used.resize(take.channels);
    // Even unwanted audio must be read if that is the only way to find its end.
    if (audio_ == Audio::wanted || !take.length) waiting_.push_back(i);
  }
  std::stable_sort(waiting_.begin(), waiting_.end(), [&timeline](std::size_t a, std::size_t b) {
    return timeline.takes[a].start > timeline.takes[b].start;
  });
  note_uses(timeline.parts);
}

void TakeReader::note_uses(const std::vector<Part>& parts) {
  for (const Part& part : parts) {
    note_uses(part.members);
    if (!part.track) continue;
    State& state = states_[part.track->take];
    state.is_used[part.track->channel] = true;
    state.wanted_until = std::max(state.wanted_until, part.end.value_or(for_ever));
  }
}

void TakeReader::read(Interval frame) {
  while (!waiting_.empty() && timeline_.takes[waiting_.back()].start < frame.end) {
    playing_.push_back(waiting_.back());
    waiting_.pop_back();
  }
  std::size_t kept = 0;
  for (const std::size_t index : playing_) {
    if (read_take(index, frame)) playing_[kept++] = index;
  }
  playing_.resize(kept);
}

bool TakeReader::read_take(std::size_t index, Interval frame) {
  State& state = states_[index];
  const Take& take = timeline_.takes[index];
  const Interval part = overlap(frame, {take.start, std::min(state.end, state.wanted_until)});
  if (part.is_empty()) {
    state.source.reset();
    state.samples.clear();
    return false;
  }
  if (state.source == nullptr)
    state.source = take.open(timeline_.pcm, part.begin - take.start, log_);
  state.samples.resize(take.channels);
  pointers_.assign(take.channels, nullptr);
  for (std::size_t channel = 0; channel < take.channels; ++channel) {
    if (!state.is_used[channel]) continue;
    state.samples[channel].assign(frame.length(), 0);
    pointers_[channel] = &state.samples[channel][part.begin - frame.begin];
  }
  const std::size_t count = state.source->read(pointers_, part.length());
  if (count < part.length() && !take.length) state.end = part.begin + count;
  return true;
}

std::span<const std::int32_t> TakeReader::samples(Track track) const {
  const auto& channels = states_[track.take].samples;
  return channels.empty() ? std::span<const std::int32_t>{} : channels[track.channel];
}

}  // namespace mda
