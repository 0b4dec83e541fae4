#include "formats/iab/export/track_resampler.hpp"

#include <soxr.h>

#include <algorithm>

#include "support/error.hpp"

namespace mda::iab {

void TrackResampler::add_track() {
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
  const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
  soxr_error_t error = nullptr;
  soxr_t filter =
      soxr_create(input_rate_, timing_.sample_rate, 1, &error, nullptr, &quality, &one_thread);
  // One that joins later may be late by a part of a sample.
  tracks_.push_back(
      {{filter, soxr_delete}, std::vector<float>(waiting_.size() * timing_.frame_size())});
  if (error != nullptr) refuse("resampling failed", error);
}

void TrackResampler::feed(Track& track, std::span<const float> in) const {
  const std::size_t room = timing_.frame_size();
  for (std::size_t made = room; !in.empty() || made == room;) {
    const std::size_t before = track.made.size();
    track.made.resize(before + room);
    std::size_t used = 0;
    const soxr_error_t error = soxr_process(track.filter.get(), in.data(), in.size(), &used,
                                            &track.made[before], room, &made);
    if (error != nullptr) refuse("resampling failed", error);
    track.made.resize(before + made);
    in = in.subspan(used);
  }
}

void TrackResampler::add(TrackFrame frame) {
  while (tracks_.size() < frame.audio.size()) add_track();
  const std::uint64_t end = input_time(++frames_ * timing_.frame_size(), input_rate_, timing_);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    frame.audio[i].resize(end - samples_in_);
    feed(tracks_[i], frame.audio[i]);
  }
  samples_in_ = end;
  waiting_.push_back(std::move(frame));
  release_frames();
}

void TrackResampler::release_frames() {
  const std::size_t size = timing_.frame_size();
  const auto has_frame = [size](const Track& track) { return track.made.size() >= size; };
  while (!waiting_.empty() && std::ranges::all_of(tracks_, has_frame)) {
    TrackFrame& frame = waiting_.front();
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
      std::vector<float>& made = tracks_[i].made;
      const auto end = made.begin() + static_cast<std::ptrdiff_t>(size);
      if (i < frame.audio.size()) frame.audio[i].assign(made.begin(), end);
      made.erase(made.begin(), end);
    }
    sink_(std::move(frame));
    waiting_.pop_front();
  }
}

void TrackResampler::finish() {
  const std::vector<float> silence(timing_.frame_size());
  while (!waiting_.empty()) {
    for (Track& track : tracks_) feed(track, silence);
    release_frames();
  }
}

}  // namespace mda::iab
