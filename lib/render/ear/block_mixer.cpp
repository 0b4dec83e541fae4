#include "render/ear/block_mixer.hpp"

#include <bit>
#include <utility>

#include "render/kernels.hpp"

namespace mda::ear {

namespace {

/// Returns whether any gain is left. It has no branches, so that it vectorises.
bool narrow_gains(const Gains& gains, std::array<float, max_speakers>& lanes) {
  // What is left of a zero after rounding would cost a lane, and spoil bit-exact routing.
  constexpr auto least = std::bit_cast<std::int32_t>(1e-10F);
  std::int32_t any = 0;
  for (std::size_t i = 0; i < max_speakers; ++i) {
    const auto bits = std::bit_cast<std::int32_t>(static_cast<float>(gains[i]));
    const std::int32_t size = bits & INT32_MAX;
    const std::int32_t kept =
        bits & -static_cast<std::int32_t>(size > least) &
        -static_cast<std::int32_t>(size <= std::bit_cast<std::int32_t>(INFINITY));
    lanes[i] = std::bit_cast<float>(kept);
    any |= kept;
  }
  return any != 0;
}

}  // namespace

LaneGains::LaneGains(const SplitGains& gains) {
  narrow_gains(gains.direct, direct);
  is_diffuse = narrow_gains(gains.diffuse, diffuse);
}

void mix_ramp(std::span<const float> samples, const Ramp& ramp, std::size_t offset, Mix& out) {
  using Lanes = std::array<float, max_speakers>;
  const auto add = [&](const Lanes& from, const Lanes& to, const Bus& bus) {
    if (ramp.first == 0 && ramp.end == 1) {
      return kernels::mix(samples, std::span(from).first(bus.lane_count()), to.data(),
                          bus.lane(0).data() + offset, bus.stride());
    }
    Lanes first;
    Lanes last;
    for (std::size_t i = 0; i < max_speakers; ++i) {
      first[i] = (1 - ramp.first) * from[i] + ramp.first * to[i];
      last[i] = (1 - ramp.end) * from[i] + ramp.end * to[i];
    }
    kernels::mix(samples, std::span(first).first(bus.lane_count()), last.data(),
                 bus.lane(0).data() + offset, bus.stride());
  };
  add(ramp.from.direct, ramp.to.direct, out.direct);
  if (!ramp.from.is_diffuse && !ramp.to.is_diffuse) return;
  out.start_diffuse();
  add(ramp.from.diffuse, ramp.to.diffuse, out.diffuse);
}

void BlockMixer::add(std::unique_ptr<const TimedGains> channel) {
  waiting_.emplace(channel->begin, channels_.size());
  channels_.push_back({std::move(channel)});
}

const LaneGains& BlockMixer::gains_of(Playing& playing, std::size_t block) {
  Target& target = playing.targets[block % 2];
  if (target.block != block) target = {block, LaneGains(playing.channel->gains(block))};
  return target.gains;
}

std::span<const float> BlockMixer::padded(std::span<const float> samples) {
  if (samples.size() % kernels::signal_block == 0) return samples;
  padded_.assign(samples.begin(), samples.end());
  padded_.resize(samples.size() + kernels::signal_block);
  return std::span(padded_).first(samples.size());
}

void BlockMixer::mix(std::uint64_t time, const Bus& tracks, std::span<const std::uint8_t> sounds,
                     Mix& out) {
  out.start(tracks.samples());
  while (!waiting_.empty() && waiting_.begin()->first < time + tracks.samples()) {
    sounding_.insert(waiting_.begin()->second);
    waiting_.erase(waiting_.begin());
  }
  std::erase_if(sounding_, [&](std::size_t i) { return channels_[i].channel->end <= time; });
  for (const std::size_t i : sounding_) {
    if (sounds[channels_[i].channel->track] != 0) mix_channel(channels_[i], time, tracks, out);
  }
}

void BlockMixer::mix_channel(Playing& playing, std::uint64_t time, const Bus& tracks, Mix& out) {
  const TimedGains& channel = *playing.channel;
  const std::uint64_t begin = std::max(time, channel.begin);
  const std::uint64_t end = std::min(time + tracks.samples(), channel.end);
  const auto play = [&](std::uint64_t first, std::uint64_t last, const Ramp& ramp) {
    mix_ramp(padded(tracks.lane(channel.track).subspan(first - time, last - first)), ramp,
             first - time, out);
  };
  for (; begin < end && playing.block < channel.block_count; ++playing.block) {
    const BlockTimes times = channel.times(playing.block);
    const std::uint64_t first = std::max(sample_at(times.start), begin);
    const std::uint64_t last = std::min(sample_at(times.end), end);
    if (first < last) {
      const std::uint64_t settled = std::clamp(sample_at(times.target), first, last);
      const LaneGains& target = gains_of(playing, playing.block);
      const auto along = [&times](std::uint64_t sample) {
        return static_cast<float>((static_cast<double>(sample) - times.start) /
                                  (times.target - times.start));
      };
      if (first < settled) {
        const LaneGains& before = gains_of(playing, std::max<std::size_t>(playing.block, 1) - 1);
        play(first, settled, {before, target, along(first), along(settled)});
      }
      if (settled < last) play(settled, last, {target, target});
    }
    if (sample_at(times.end) > end) break;
  }
}

}  // namespace mda::ear
