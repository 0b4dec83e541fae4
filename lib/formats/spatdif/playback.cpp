#include "formats/spatdif/playback.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/spatdif/absorption.hpp"

namespace mda::spatdif {
namespace {

/// One channel of a file, from sample `origin` on, in any order: a loop jumps back, and may run
/// backwards. It keeps two blocks, so that a short loop is read once wherever it lies.
class Tape {
 public:
  Tape(const Playing& playing, InputFile file, std::size_t channels, PcmFormat pcm, Log& log)
      : file_(std::move(file)),
        channel_(playing.channel),
        origin_(std::min(playing.passage.first, playing.passage.region.begin)),
        pcm_(pcm),
        log_(log),
        channels_(channels) {}

  std::int32_t at(std::uint64_t position) {
    const std::uint64_t index = (position - origin_) / block_size;
    Block& block = blocks_[index % 2];
    if (block.index != index) load(index, block);
    return block.samples[(position - origin_) % block_size];
  }

 private:
  static constexpr std::size_t block_size = 16384;

  struct Block {
    std::uint64_t index = for_ever;
    std::vector<std::int32_t> samples;
  };

  void load(std::uint64_t index, Block& block) {
    if (index != next_index_) source_ = open_audio(file_, origin_ + index * block_size, pcm_, log_);
    next_index_ = index + 1;
    block.index = index;
    block.samples.assign(block_size, 0);
    channels_[channel_] = block.samples.data();
    read_zeroed(*source_, channels_, block_size);
  }

  InputFile file_;
  std::size_t channel_;
  std::uint64_t origin_;
  PcmFormat pcm_;
  Log& log_;
  std::unique_ptr<AudioSource> source_;
  std::uint64_t next_index_ = for_ever;  ///< The block that the source has come to.
  std::vector<std::int32_t*> channels_;
  std::array<Block, 2> blocks_;
};

class PassageSource final : public AudioSource {
 public:
  PassageSource(Tape tape, const Playing& playing, std::shared_ptr<const SourceAnimation> animation,
                PcmFormat pcm, std::uint64_t elapsed)
      : passage_(playing.passage),
        start_(playing.span.begin),
        animation_(std::move(animation)),
        absorption_(pcm),
        tape_(std::move(tape)) {
    // The filter has forgotten how it began after a second.
    const std::uint64_t lead = animation_->ever_absorbs() ? pcm.sample_rate : 0;
    elapsed_ = (elapsed - std::min(elapsed, lead)) / tuning_interval * tuning_interval;
    read({.count = elapsed - elapsed_});
  }

  std::size_t read(const Lanes<std::int32_t>& out) override {
    std::int32_t* samples = out.channels.empty() ? nullptr : out.channels[0];
    for (std::size_t n = 0; n < out.count; ++n, ++elapsed_) {
      const std::optional<std::uint64_t> position = passage_.position_at(elapsed_);
      const std::int32_t sample = absorbed(position ? tape_.at(*position) : 0);
      if (samples != nullptr) samples[n] = sample;
    }
    out.find_sounds(out.count);
    return out.count;
  }

 private:
  static constexpr std::uint64_t tuning_interval = 32;

  std::int32_t absorbed(std::int32_t sample) {
    if (elapsed_ % tuning_interval == 0) absorption_.tune(animation_->cutoff_at(start_ + elapsed_));
    return absorption_.filtered(sample);
  }

  Passage passage_;
  std::uint64_t start_;
  std::shared_ptr<const SourceAnimation> animation_;
  Absorption absorption_;
  Tape tape_;
  std::uint64_t elapsed_ = 0;
};

}  // namespace

std::uint64_t Passage::duration() const {
  if (looping.way == Looping::Way::none) return region.end - first;
  const std::uint64_t period = wait + region.end - region.begin;
  if (!looping.passes || *looping.passes > for_ever / period) return for_ever;
  return std::min(region.end - first + (*looping.passes - 1) * period, for_ever);
}

std::optional<std::uint64_t> Passage::position_at(std::uint64_t elapsed) const {
  if (looping.way == Looping::Way::none || first + elapsed < region.end) return first + elapsed;
  const std::uint64_t looped = first + elapsed - region.end;
  const std::uint64_t period = wait + region.end - region.begin;
  if (looped % period < wait) return std::nullopt;
  const std::uint64_t done = looped % period - wait;
  const bool is_backwards = looping.way == Looping::Way::palindrome && looped / period % 2 == 0;
  return is_backwards ? region.end - 1 - done : region.begin + done;
}

Take take_of(const Playing& playing, std::shared_ptr<const SourceAnimation> animation) {
  // The take outlives the AudioFiles, so it keeps its own copy of the open file.
  const AudioFiles::Opened& audio = *playing.audio;
  const bool loops = playing.passage.looping.way != Looping::Way::none;
  const auto open = [file = loops ? audio.seekable() : audio.file_for_clip(playing.passage.first),
                     channels = audio.format.channels, playing,
                     kept = std::move(animation)](PcmFormat pcm, std::uint64_t elapsed, Log& log) {
    return std::make_unique<PassageSource>(Tape(playing, file, channels, pcm, log), playing, kept,
                                           pcm, elapsed);
  };
  return {open, 1, playing.span.begin, playing.span.end - playing.span.begin};
}

}  // namespace mda::spatdif
