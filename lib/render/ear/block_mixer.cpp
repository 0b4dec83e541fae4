#include "render/ear/block_mixer.hpp"

#include <utility>

#include "render/kernels.hpp"

namespace mda::ear {

const BlockMixer::Target& BlockMixer::target_of(Playing& playing, std::size_t block) {
  Target& target = playing.targets[block % 2];
  if (std::exchange(target.block, block) == block) return target;
  const SplitGains gains = playing.voice->gains(block);
  // What is left of a zero after rounding would cost a lane, and spoil bit-exact routing.
  const auto cleaned = [](double gain) { return std::abs(gain) > 1e-10 ? gain : 0; };
  double diffuse_sum = 0;
  for (std::size_t i = 0; i < max_speakers; ++i) {
    target.direct[i] = static_cast<float>(cleaned(gains.direct[i]));
    target.diffuse[i] = static_cast<float>(cleaned(gains.diffuse[i]));
    diffuse_sum += std::abs(gains.diffuse[i]);
  }
  target.is_diffuse = diffuse_sum != 0;
  return target;
}

void BlockMixer::play(const Piece& piece, const Target& from, const Target& to, Mix& out) {
  std::span<const float> samples = piece.samples;
  if (samples.size() % kernels::signal_block != 0) {
    padded_.assign(samples.begin(), samples.end());
    padded_.resize(samples.size() + kernels::signal_block);
    samples = std::span(padded_).first(samples.size());
  }
  const auto add = [&](const Lanes& a, const Lanes& b, const Bus& bus) {
    Lanes first;
    Lanes last;
    for (std::size_t i = 0; i < max_speakers; ++i) {
      first[i] = (1 - piece.from) * a[i] + piece.from * b[i];
      last[i] = (1 - piece.to) * a[i] + piece.to * b[i];
    }
    kernels::mix(samples, std::span(first).first(bus.lane_count()), last.data(),
                 bus.lane(0).data() + piece.offset, bus.stride());
  };
  add(from.direct, to.direct, out.direct);
  if (!from.is_diffuse && !to.is_diffuse) return;
  if (!std::exchange(out.has_diffuse, true)) out.diffuse.start(out.direct.samples());
  add(from.diffuse, to.diffuse, out.diffuse);
}

void BlockMixer::mix(std::uint64_t time, const Bus& tracks, Mix& out) {
  out.start(tracks.samples());
  for (Playing& playing : playing_) {
    const Voice& voice = *playing.voice;
    const std::uint64_t begin = std::max(time, voice.begin);
    const std::uint64_t end = std::min(time + tracks.samples(), voice.end);
    const auto piece = [&](std::uint64_t first, std::uint64_t last, float from, float to) {
      return Piece{tracks.lane(voice.track).subspan(first - time, last - first), first - time, from,
                   to};
    };
    for (; begin < end && playing.block < voice.block_count; ++playing.block) {
      const BlockTimes times = voice.times(playing.block);
      const std::uint64_t first = std::max(sample_at(times.start), begin);
      const std::uint64_t last = std::min(sample_at(times.end), end);
      if (first < last) {
        const std::uint64_t settled = std::clamp(sample_at(times.target), first, last);
        const Target& target = target_of(playing, playing.block);
        const auto along = [&times](std::uint64_t sample) {
          return static_cast<float>((static_cast<double>(sample) - times.start) /
                                    (times.target - times.start));
        };
        if (first < settled) {
          play(piece(first, settled, along(first), along(settled)),
               target_of(playing, std::max<std::size_t>(playing.block, 1) - 1), target, out);
        }
        if (settled < last) play(piece(settled, last, 1, 1), target, target, out);
      }
      if (sample_at(times.end) > end) break;
    }
  }
}

}  // namespace mda::ear
