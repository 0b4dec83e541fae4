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

void TakeReader::read(Interval frame, FrameAudio& audio) {
  while (!waiting_.empty() && timeline_.takes[waiting_.back()].start < frame.end) {
    playing_.push_back(waiting_.back());
    waiting_.pop_back();
  }
  std::size_t kept = 0;
  for (const std::size_t index : playing_) {
    if (read_take(index, frame, audio)) playing_[kept++] = index;
  }
  playing_.resize(kept);
  std::erase_if(audio.takes_, [&](const auto& each) { return each.second.frame_end != frame.end; });
}

bool TakeReader::read_take(std::size_t index, Interval frame, FrameAudio& audio) {
  State& state = states_[index];
  const Take& take = timeline_.takes[index];
  const Interval part = overlap(frame, {take.start, std::min(state.end, state.wanted_until)});
  if (part.is_empty()) {
    state.source.reset();
    return false;
  }
  if (state.source == nullptr)
    state.source = take.open(timeline_.pcm, part.begin - take.start, log_);
  FrameAudio::OfTake& out = audio.takes_[index];
  out.frame_end = frame.end;
  out.samples.resize(take.channels);
  out.sounds.resize(take.channels);
  pointers_.assign(take.channels, nullptr);
  for (std::size_t channel = 0; channel < take.channels; ++channel) {
    if (!state.is_used[channel]) continue;
    std::vector<std::int32_t>& samples = out.samples[channel];
    if (out.sounds[channel] != 0) samples.clear();
    out.sounds[channel] = 0;
    if (samples.size() < frame.length()) samples.resize(frame.length());
    pointers_[channel] = &samples[part.begin - frame.begin];
  }
  const std::size_t count = state.source->read({pointers_, out.sounds, part.length()});
  if (count < part.length() && !take.length) state.end = part.begin + count;
  return true;
}

std::span<const std::int32_t> FrameAudio::samples(Track track) const {
  const auto found = takes_.find(track.take);
  if (found == takes_.end() || found->second.sounds[track.channel] == 0) return {};
  return found->second.samples[track.channel];
}

}  // namespace mda
