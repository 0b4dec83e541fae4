#include "formats/spatdif/playback.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/io/system.hpp"

namespace mda::spatdif {
namespace {

/// One channel of a file in any order. A loop may be long and may run backwards, so what has been
/// decoded waits in a temporary file.
class Tape {
 public:
  Tape(std::unique_ptr<AudioSource> source, std::size_t channels, std::size_t channel, bool rewinds)
      : source_(std::move(source)), channels_(channels), block_(block_size) {
    channels_[channel] = block_.data();
    if (rewinds) store_ = scratch_file();
  }

  std::int32_t at(std::uint64_t position) {
    if (position / block_size != loaded_) load(position / block_size);
    return block_[position % block_size];
  }

 private:
  static constexpr std::size_t block_size = 4096;
  static constexpr std::size_t block_bytes = block_size * sizeof(std::int32_t);
  static constexpr std::string_view store_name = "a temporary file";

  void load(std::uint64_t index) {
    loaded_ = index;
    if (index < decoded_ &&
        pread(store_.get(), block_.data(), block_bytes, static_cast<off_t>(index * block_bytes)) !=
            static_cast<ssize_t>(block_bytes))
      fail_io(store_name, "read");
    for (; decoded_ <= index; ++decoded_) {
      std::fill(block_.begin(), block_.end(), 0);
      source_->read(channels_, block_size);
      if (store_.get() >= 0)
        write_fully(store_.get(), {reinterpret_cast<const char*>(block_.data()), block_bytes},
                    store_name);
    }
  }

  std::unique_ptr<AudioSource> source_;
  std::vector<std::int32_t*> channels_;
  std::vector<std::int32_t> block_;
  Descriptor store_;
  std::uint64_t decoded_ = 0;
  std::uint64_t loaded_ = for_ever;
};

class PassageSource : public AudioSource {
 public:
  PassageSource(const AudioFiles::Opened& audio, const Playing& playing,
                std::shared_ptr<const Course> course, PcmFormat pcm, Log& log)
      : passage_(playing.passage),
        start_(playing.span.begin),
        earliest_(std::min(passage_.first, passage_.region.begin)),
        course_(std::move(course)),
        pcm_(pcm),
        tape_(open_audio(audio.file, earliest_, pcm, log), audio.format.channels, playing.channel,
              passage_.looping.way != Looping::Way::none) {}

  std::size_t read(std::span<std::int32_t* const> channels, std::size_t count) override {
    for (std::size_t n = 0; n < count; ++n, ++elapsed_) {
      const std::optional<std::uint64_t> position = passage_.position_at(elapsed_);
      const std::int32_t sample = absorbed(position ? tape_.at(*position - earliest_) : 0);
      if (channels[0] != nullptr) channels[0][n] = sample;
    }
    return count;
  }

 private:
  /// The standard gives only a cutoff. This is first order, 3 dB down there, and in the
  /// trapezoidal form, which stays smooth while the cutoff moves.
  std::int32_t absorbed(std::int32_t sample) {
    constexpr std::uint64_t tuning_interval = 32;
    if (elapsed_ % tuning_interval == 0) {
      const std::optional<double> cutoff = course_->cutoff_at(start_ + elapsed_);
      const double warped = std::tan(std::numbers::pi * cutoff.value_or(0) / pcm_.sample_rate);
      coefficient_ = warped / (1 + warped);
    }
    const double input = sample * 0x1p-31;
    if (coefficient_ == 0) {
      memory_ = input;
      return sample;
    }
    const double step = (input - memory_) * coefficient_;
    const double output = memory_ + step;
    memory_ = std::abs(output + step) < 1e-20 ? 0 : output + step;  // Denormals are slow.
    return quantised(output, pcm_.encoding);
  }

  Passage passage_;
  std::uint64_t start_;
  std::uint64_t earliest_;
  std::shared_ptr<const Course> course_;
  PcmFormat pcm_;
  Tape tape_;
  std::uint64_t elapsed_ = 0;
  double coefficient_ = 0;
  double memory_ = 0;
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

Take take_of(const Playing& playing, std::shared_ptr<const Course> course) {
  // The take outlives the AudioFiles, so it keeps its own copy of the open file.
  const auto open = [audio = *playing.audio, playing, kept = std::move(course)](PcmFormat pcm,
                                                                                Log& log) {
    return std::make_unique<PassageSource>(audio, playing, kept, pcm, log);
  };
  return {open, 1, playing.span.begin, playing.span.end - playing.span.begin};
}

}  // namespace mda::spatdif
